#!/bin/sh
python=$(command -v python@PYTHON@ || command -v python3) || {
  echo "This kit needs Python @PYTHON@. Install it, or ask for the stand-alone folder." >&2
  exit 1
}
exec "$python" "$(dirname "$0")/install.py" "$@"
