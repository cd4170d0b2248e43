"""The stockfront command: a named command runs in the terminal, anything else opens the window."""

import os
import sys

INTERRUPTED = 130


def main() -> int:
    """Run the command line. Imports wait until here, so that an early Ctrl+C ends it quietly."""
    try:
        import multiprocessing
        import signal

        multiprocessing.freeze_support()
        # Worker processes already fill the cores; BLAS threads would only fight them.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

        from io_excel.commands.cli import run

        status = run(sys.argv[1:], open_window, refuse_window)
        # All is written, and Ctrl+C could now only interrupt Python's own clearing up.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
    except KeyboardInterrupt:
        return INTERRUPTED
    except ImportError as error:
        if sys.stderr is not None:
            raise
        from gui.start_failure import report_fault

        return report_fault(str(error), error)
    return status


def open_window(book: str | None) -> int:
    from gui.start import start

    return start(book)


def refuse_window(reason: str) -> None:
    """Say what is wrong with the command line, also where there is no console."""
    from gui.start_failure import show_in_box
    from io_excel.commands.terminal import print_err

    (show_in_box if sys.stderr is None else print_err)(reason)


if __name__ == "__main__":
    sys.exit(main())
