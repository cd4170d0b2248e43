"""What only a real process shows: imports, signals, pipes and encodings."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from io_excel.writing.input_book import write_book
from tests.toy_model import good, picnic

ROOT = Path(__file__).parents[3]
WITH_PICNIC = """
import sys, main
from solvers import registry
from tests.toy_model import Picnic

class Announcing(Picnic):
    def worth_showing(self, *_):
        print("found", file=sys.stderr, flush=True)

registry.MODELS[:] = [Announcing()]
registry.warm_up_worker = None
sys.exit(main.main())
"""
LOADED = """
import sys, main
status = main.main()
print(*sorted(sys.modules))
sys.exit(status)
"""


def start(script, *words, **environment):
    return subprocess.Popen(
        [sys.executable, "-c", script, *map(str, words)],
        cwd=ROOT,
        env=os.environ | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )


def modules_after(*words):
    process = start(LOADED, *words)
    out, err = process.communicate(timeout=120)
    assert process.returncode == 0, err
    return set(out.splitlines()[-1].split())


def test_help_loads_nothing_heavy():
    heavy = {"numpy", "pandas", "scipy", "numba", "highspy", "pymoo", "openpyxl", "PySide6"}
    assert not modules_after("--help") & heavy


def test_a_command_does_not_load_qt(tmp_path):
    modules = modules_after("template", "replenishment", tmp_path / "new.xlsx")
    assert "openpyxl" in modules and "PySide6" not in modules


@pytest.mark.skipif(sys.platform == "win32", reason="Signals a process group")
def test_ctrl_c_writes_what_was_found_and_leaves_no_process(tmp_path):
    book, plan = tmp_path / "book.xlsx", tmp_path / "plan.xlsx"
    write_book(picnic(), book, "")
    options = ("--method", "luck", "--time-limit", 100, "--workers", 1, "--json", "-")
    with start(WITH_PICNIC, "solve", book, "--out", plan, *options) as process:
        assert "found\n" in process.stderr
        children = psutil.Process(process.pid).children()
        os.killpg(process.pid, signal.SIGINT)
        out, err = process.communicate(timeout=120)
    document = json.loads(out)
    assert (process.returncode, document["status"]) == (0, "stopped")
    assert document["plans"] and plan.exists() and "Traceback" not in err
    alive = psutil.wait_procs(children, timeout=2)[1]
    assert children and all(child.status() == psutil.STATUS_ZOMBIE for child in alive)


def test_an_ascii_console_and_a_closed_pipe_cause_no_traceback(tmp_path):
    book = tmp_path / "book.xlsx"
    write_book(picnic([good("米")], [{"Good": "米", "Packs": 2}]), book, "")
    with start(WITH_PICNIC, "check", book, "--json", "-", PYTHONIOENCODING="ascii") as process:
        process.stdout.close()
        err = process.stderr.read()
    assert process.returncode == 0
    assert r"\u7c73 is packed twice" in err and "Traceback" not in err and "Exception" not in err


def test_solve_and_the_studies_can_start_their_workers_before_pandas_loads():
    script = "import sys, io_excel.commands.study; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=False).returncode == 0
