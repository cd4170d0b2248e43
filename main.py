"""The stockfront command: a named command runs in the terminal, anything else opens the window."""

import multiprocessing
import os
import sys


def main() -> int:
    multiprocessing.freeze_support()
    # Worker processes already fill the cores; BLAS threads would only fight them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

    from io_excel.commands.cli import run

    return run(sys.argv[1:], open_window)


def open_window(book: str | None) -> int:
    from gui.start import start

    return start(book)


if __name__ == "__main__":
    sys.exit(main())
