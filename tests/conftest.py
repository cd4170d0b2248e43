import gc
import os
import tempfile
from pathlib import Path

import pytest
from hypothesis import settings

from solvers.core.run import FALSE_BOUND

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if os.name == "nt":  # With no display, Qt does not look for the fonts of Windows by itself.
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["WINDIR"], "Fonts")))
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_collection_finish():
    """The modules and the tests live to the end, so no garbage collection need look at them."""
    gc.collect()
    gc.freeze()


@pytest.fixture(autouse=True)
def own_user_folders(tmp_path_factory, monkeypatch):
    """No test reads or writes the real user's settings or log."""
    # Pytest's numbered folders take longer with each one, since it lists all those before.
    folders = tmp_path_factory.getbasetemp() / "user"
    folders.mkdir(exist_ok=True)
    for variable in ("STOCKFRONT_CONFIG_DIR", "STOCKFRONT_LOG_DIR"):
        monkeypatch.setenv(variable, tempfile.mkdtemp(dir=folders))


@pytest.fixture(autouse=True)
def no_false_bound(caplog):
    """A run withdraws a bound that a plan beats. Any test in which that happens fails."""
    yield
    assert not [each.args for each in caplog.get_records("call") if each.msg == FALSE_BOUND]
