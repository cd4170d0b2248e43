name: Test and ship

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  ship:
    strategy:
      fail-fast: false
      matrix:
        # The oldest Linux on which Qt runs, because the folder needs its builder's glibc.
        system: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: A screen and its libraries
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update -qq
          sudo apt-get install -y -qq --no-install-recommends xvfb xdotool strace libx11-xcb1 \
            libxcb-cursor0 libxcb-icccm4 libxcb-image0 libxcb-keysyms1 libxcb-randr0 \
            libxcb-render-util0 libxcb-shape0 libxcb-util1 libxcb-xkb1 libxkbcommon-x11-0 \
            libwayland-client0 libwayland-cursor0
      - name: Lint and test
        if: runner.os == 'Linux'
        run: .ci/run
      - name: Test
        if: runner.os != 'Linux'
        run: python run.py test
      - name: Build
        run: |
          python run.py kit
          [ "$RUNNER_OS" = Windows ] || python run.py kit --platform windows
          python run.py bundle
      - name: Use what was built
        run: python run.py test tests/shipping/deliveries.py
      # An artifact's own archive would lose links, and the right to execute.
      - name: Pack
        run: |
          mkdir dist/packed
          cd dist
          tar -czf "packed/stockfront-$RUNNER_OS.tar.gz" stockfront
          tar -czf "packed/kits-$RUNNER_OS.tar.gz" stockfront-*-kit-*
          cp ./*.whl ./*.tar.gz packed
      - uses: actions/upload-artifact@v4
        with:
          name: stockfront-${{ runner.os }}
          path: dist/packed
          compression-level: 0
