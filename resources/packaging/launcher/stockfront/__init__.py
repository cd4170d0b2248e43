"""The one top-level name that an installation adds, and every way into the product from outside.

The wheel holds the repository's layout inside this package. Its modules import each other by
general names such as `gui`, which are visible only in a process that runs Stockfront.
"""

from __future__ import annotations

_INTERRUPTED = 130

try:
    import pickle
    import sys
    import threading
    import traceback
    from collections.abc import Iterator
    from contextlib import contextmanager
    from pathlib import Path
    from types import ModuleType
except KeyboardInterrupt:
    raise SystemExit(_INTERRUPTED) from None

_HERE = Path(__file__).resolve().parent
_ROOT = str(_HERE if (_HERE / "main.py").exists() else _HERE.parents[3])
"""The folder of `main.py`: this one, or the checkout of an editable installation."""
_OWN_NAMES = ("main", "gui", "io_excel", "resources", "solvers")
_lock = threading.Lock()
_running_jobs = 0
_hidden_modules: dict[str, ModuleType] = {}


def launch() -> int:
    """Run the `stockfront` command. Its worker processes inherit the import path."""
    sys.path.insert(0, _ROOT)
    try:
        from main import main
    except KeyboardInterrupt:
        return _INTERRUPTED
    return main()


def compile_kernels(folder: Path | None = None, portable: bool = False) -> None:
    """Compile every kernel into the installation's folder, or another, and show the progress."""
    sys.path.insert(0, _ROOT)
    try:
        from io_excel.commands.compile_progress import shown_compiling
        from io_excel.commands.progress import stop_on_interrupt
        from solvers.engines.kernels import ahead, store
        from solvers.registry import warm_up

        with stop_on_interrupt() as stop, shown_compiling():
            ahead.compile_ahead(warm_up, folder or store.AHEAD, portable)
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    if stop.is_set():
        sys.exit(_INTERRUPTED)


def run_pickled(data: bytes, job: bytes) -> bytes:
    """Run `function(data, options)` in another program's process, such as a Dask worker.

    `job` holds (function, options). Returns the result, or the exception that was raised. All are
    pickles, because that program cannot import their classes.
    """
    with _own_modules():
        try:
            function, options = pickle.loads(job)
            return pickle.dumps(function(pickle.loads(data), options))
        except Exception as error:
            error.add_note(traceback.format_exc())
            return pickle.dumps(error)


@contextmanager
def _own_modules() -> Iterator[None]:
    """Let `_OWN_NAMES` import our modules until the last thread leaves, then the host's again."""
    global _running_jobs
    with _lock:
        if must_swap := _running_jobs > 0 or _ROOT not in sys.path:
            if _running_jobs == 0:
                sys.path.insert(0, _ROOT)
                _swap_modules()
            _running_jobs += 1
    try:
        yield
    finally:
        with _lock:
            _running_jobs -= must_swap
            if must_swap and _running_jobs == 0:
                sys.path.remove(_ROOT)
                _swap_modules()


def _swap_modules() -> None:
    """Hide the loaded modules under `_OWN_NAMES`, and bring back those that were hidden before."""
    global _hidden_modules
    names = [name for name in list(sys.modules) if name.partition(".")[0] in _OWN_NAMES]
    loaded = {name: sys.modules.pop(name) for name in names}
    sys.modules.update(_hidden_modules)
    _hidden_modules = loaded
