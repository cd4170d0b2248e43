"""A kernel is compiled once, whoever asks and wherever the product is."""

import threading
from pathlib import Path
from types import ModuleType

import pytest

from solvers.core import compiling
from solvers.engines.kernels import store
from solvers.engines.kernels.compiling import entry, inner

rates = ModuleType("rates")
rates.FACTOR, OFFSET = 2, 0


@inner
def scaled(value):
    return rates.FACTOR * value


def double(value):
    return scaled(value) + OFFSET


@pytest.fixture
def kernel(tmp_path, monkeypatch):
    """Makes the kernel anew, as each process does."""
    monkeypatch.setenv(store.FOLDER_VARIABLE, str(tmp_path / "cache"))
    monkeypatch.setattr(store, "AHEAD", tmp_path / "ahead")
    (tmp_path / "helper.py").write_text("1")
    monkeypatch.setitem(globals(), "__file__", str(tmp_path / "helper.py"))
    return lambda: entry(double)


def compiles(kernel):
    told = []
    with compiling.on_start(lambda: told.append(compiling.is_in_progress())):
        assert kernel(21) == 42
    assert told == [True] * len(kernel.stats.cache_misses) and not compiling.is_in_progress()
    return bool(told)


def test_it_is_compiled_again_only_after_an_edit_or_damage(kernel, tmp_path):
    assert compiles(kernel()) and not compiles(kernel())
    (file,) = tmp_path.glob("cache/*.bin")
    file.write_bytes(file.read_bytes()[:-9])
    assert compiles(kernel()) and not compiles(kernel())
    (tmp_path / "helper.py").write_text("2")
    assert compiles(kernel())


def test_it_is_compiled_again_when_a_constant_from_another_file_changes(kernel, monkeypatch):
    assert compiles(kernel())
    monkeypatch.setitem(globals(), "OFFSET", 0.0)
    assert compiles(kernel()) and not compiles(kernel())
    monkeypatch.setattr(rates, "FACTOR", 2.0)
    assert compiles(kernel())


def test_what_was_compiled_ahead_is_found_after_a_move(kernel, tmp_path):
    assert compiles(kernel())
    (tmp_path / "cache").rename(tmp_path / "ahead")
    assert not compiles(kernel()) and not (tmp_path / "cache").exists()


def test_one_compiles_while_the_other_waits_and_then_loads(kernel, tmp_path):
    assert compiles(kernel())
    (file,) = tmp_path.glob("cache/*.bin")
    aside = file.rename(tmp_path / "aside")
    second, waits = kernel(), threading.Event()
    thread = threading.Thread(target=second, args=(21,))
    with store.turn_to_compile("double", pytest.fail), compiling.on_start(waits.set):
        thread.start()
        assert waits.wait(60)
        thread.join(0.5)
        assert thread.is_alive()
        aside.rename(file)
    thread.join()
    assert second.stats.cache_hits and not second.stats.cache_misses


def test_a_worker_compiles_only_where_nothing_can_be_handed_over(kernel, tmp_path, monkeypatch):
    found = []
    with store.without_compiling():
        found.append(kernel()(1))
    monkeypatch.setenv(store.FOLDER_VARIABLE, str(Path(tmp_path, "helper.py", "no folder")))
    with store.without_compiling():
        found.append(kernel()(2))
    assert found == [4]


def test_compiling_can_be_given_up_and_begun_again(kernel):
    same = kernel()
    with pytest.raises(KeyboardInterrupt), compiling.on_start(compiling.cancel_requested.set):
        same(21)
    assert same(21) == 42


def test_old_files_make_room(kernel, tmp_path):
    (tmp_path / "cache").mkdir()
    for key in range(store.KEPT + 3):
        store.write("double", str(key), b"code")
    assert len(list(tmp_path.glob("cache/*"))) == store.KEPT
