import os

import pytest
from hypothesis import settings

from solvers.core.run import FALSE_BOUND

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def own_user_folders(tmp_path_factory, monkeypatch):
    """No test reads or writes the real user's settings or log."""
    monkeypatch.setenv("STOCKFRONT_CONFIG_DIR", str(tmp_path_factory.mktemp("config")))
    monkeypatch.setenv("STOCKFRONT_LOG_DIR", str(tmp_path_factory.mktemp("log")))


@pytest.fixture(autouse=True)
def no_false_bound(caplog):
    """A run withdraws a bound that a plan beats. Any test in which that happens fails."""
    yield
    assert not [each.args for each in caplog.get_records("call") if each.msg == FALSE_BOUND]
