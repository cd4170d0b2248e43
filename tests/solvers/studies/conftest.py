import shutil

import pytest

from io_excel.commands import study
from io_excel.jobs.new_workbook import write_example
from solvers import registry
from solvers.engines.pool import InlinePool
from tests.io_excel.commands.conftest import stockfront  # noqa: F401


@pytest.fixture(scope="session")
def network_file(tmp_path_factory):
    model = next(each for each in registry.MODELS if each.slug == "network-design")
    write_example(model, path := tmp_path_factory.mktemp("network") / "net.xlsx", False)
    return path


@pytest.fixture
def laboratory(stockfront, network_file, monkeypatch):  # noqa: F811
    """Runs a command line in a folder that holds a network's net.xlsx."""
    monkeypatch.setattr(study, "start_workers", lambda count: InlinePool())
    shutil.copy(network_file, "net.xlsx")
    return lambda *words: stockfront(*words, "--json", "-")
