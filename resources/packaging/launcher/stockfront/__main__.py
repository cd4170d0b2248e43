from stockfront import launch

raise SystemExit(launch())
