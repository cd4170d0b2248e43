"""A kernel is compiled once, whoever asks and wherever the product is."""

import sys
import tempfile
import threading
from pathlib import Path
from types import ModuleType, SimpleNamespace

import pytest

from io_excel.commands.compile_progress import shown_compiling
from solvers.core import compiling
from solvers.engines.kernels import ahead, meter, store, warming
from solvers.engines.kernels.compiling import entry, inner

rates = ModuleType("rates")
rates.FACTOR, OFFSET = 2, 0


@inner
def scaled(value):
    return rates.FACTOR * value


def double(value):
    return scaled(value) + OFFSET


def negate(value):
    return -value


@pytest.fixture
def kernel(tmp_path, monkeypatch):
    """Makes the kernel anew, as each process does."""
    monkeypatch.setenv(store.FOLDER_VARIABLE, str(tmp_path / "cache"))
    monkeypatch.setattr(store, "AHEAD", tmp_path / "ahead")
    (tmp_path / "temp").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temp"))
    (tmp_path / "helper.py").write_text("1")
    monkeypatch.setitem(globals(), "__file__", str(tmp_path / "helper.py"))
    return lambda: entry(double)


def compiles(kernel):
    told = []
    with compiling.watched(told.append):
        assert kernel(21) == 42
    assert bool(told) == bool(kernel.stats.cache_misses) and not compiling.is_in_progress()
    assert not told or (told[-2].share, told[-1]) == (1.0, None)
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


@pytest.mark.parametrize("is_cached", [False, True])
def test_what_was_compiled_ahead_is_found_after_a_move(kernel, tmp_path, is_cached):
    assert not is_cached or compiles(kernel())
    built = kernel()
    ahead.compile_ahead(lambda: built(21), tmp_path / "built")
    assert bool(built.stats.cache_hits) == is_cached
    (tmp_path / "built").rename(tmp_path / "ahead")
    (tmp_path / "cache").rename(tmp_path / "gone")
    assert not compiles(kernel()) and not (tmp_path / "cache").exists()


def test_one_compiles_while_the_other_shows_its_share_and_then_loads(kernel, tmp_path):
    assert compiles(kernel())
    (file,) = tmp_path.glob("cache/*.bin")
    aside = file.rename(tmp_path / "aside")
    second, follows = kernel(), threading.Event()
    thread = threading.Thread(target=second, args=(21,))
    with (
        store.turn_to_compile("double", pytest.fail) as post,
        compiling.watched(lambda state: state and state.share == 0.375 and follows.set()),
    ):
        post(0.375)
        thread.start()
        assert follows.wait(60) and thread.is_alive()
        aside.rename(file)
    thread.join()
    assert second.stats.cache_hits and not second.stats.cache_misses


def test_it_is_compiled_once_where_the_users_cache_cannot_be_written(kernel, tmp_path, monkeypatch):
    monkeypatch.setenv(store.FOLDER_VARIABLE, str(Path(tmp_path, "helper.py", "no folder")))
    assert compiles(kernel()) and not compiles(kernel())
    if sys.platform != "win32":
        next(tmp_path.glob("temp/*")).chmod(0o777)
        assert compiles(kernel()), "code that another user could have written is not run"


def test_a_worker_compiles_only_where_nothing_can_be_handed_over(kernel, tmp_path, monkeypatch):
    found = []
    warming.warm_up_worker([lambda: found.append(kernel()(1))])
    nowhere = str(Path(tmp_path, "helper.py", "no folder"))
    monkeypatch.setenv(store.FOLDER_VARIABLE, nowhere)
    monkeypatch.setattr(tempfile, "tempdir", nowhere)
    warming.warm_up_worker([lambda: found.append(kernel()(2))])
    assert found == [4]


def test_compiling_can_be_given_up_and_begun_again(kernel):
    same = kernel()
    cancel = compiling.watched(lambda state: state and compiling.cancel_requested.set())
    with pytest.raises(KeyboardInterrupt), cancel:
        same(21)
    assert compiling.progress() is None
    assert same(21) == 42 and not compiles(kernel())


@pytest.mark.parametrize("is_long", [False, True])
def test_the_long_wait_takes_in_the_other_models_as_one_piece_of_work(kernel, monkeypatch, is_long):
    monkeypatch.setattr(compiling, "LONG_SECONDS", 0.0 if is_long else 1e9)
    wanted, other, told = kernel(), entry(negate), []
    searches = [lambda: wanted(21), lambda: other(21)]
    with compiling.watched(told.append):
        warming.warm_up(searches[:1], searches)
        warming.warm_up(searches[:1], searches)
    assert told.pop() is None and None not in told and bool(other.signatures) == is_long
    shares = [each.share for each in told]
    assert shares == sorted(shares) and shares.index(1.0) == len(shares) - 1
    assert {each.notice for each in told} == {(compiling.SHORT_NOTICE, compiling.NOTICE)[is_long]}


def test_the_share_follows_finished_functions_and_never_ends_by_time_alone(kernel, monkeypatch):
    monkeypatch.setitem(globals(), "scaled", callee := inner(scaled.py_func))
    now, caller = [0.0], kernel()
    work, measure = meter.work_by_function(caller), meter.Meter(caller, lambda: now[0])
    outer, nested = (SimpleNamespace(data={"dispatcher": each}) for each in (caller, callee))

    def share_at(seconds):
        now[0] = seconds
        return measure.share()

    measure.on_start(outer)
    measure.on_start(nested)
    assert share_at(10) == 0
    measure.on_end(nested)
    first = work[callee] / sum(work.values())
    assert (share_at(10), share_at(15)) == pytest.approx((first, 1.5 * first))
    assert 0.9 < share_at(1e6) < 1
    measure.on_end(outer)
    assert measure.share() == 1


@pytest.mark.parametrize("is_terminal", [False, True])
def test_the_terminal_shows_the_share(capsys, monkeypatch, is_terminal):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    with shown_compiling(), compiling.in_progress({"anneal": 75.0, "serve": 25.0}):
        compiling.advance("anneal", 0.5)
        compiling.advance("anneal", 1.0)
    out, err = capsys.readouterr()
    assert not out and err.count(compiling.NOTICE) == 1 and "75%" in err
    assert ("\r" in err) == is_terminal


def test_old_files_make_room(kernel, tmp_path):
    (tmp_path / "cache").mkdir()
    for key in range(store.KEPT + 3):
        store.write("double", str(key), b"code")
    assert len(list(tmp_path.glob("cache/*"))) == store.KEPT
