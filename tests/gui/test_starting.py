"""Whatever keeps the window from opening is shown and logged, and starting installs nothing."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
import qtawesome
from PySide6.QtGui import QColor

from gui import icons
from resources import FOLDER

WITHOUT_CONSOLE = """
import sys, main
from gui import start_failure
out, sys.stdout, sys.stderr = sys.stdout, None, None
start_failure.show_in_box = lambda text: print(ascii(text), file=out, flush=True)
{fault}
sys.exit(main.main())
"""


def start(fault):
    program = WITHOUT_CONSOLE.format(fault=fault)
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=FOLDER.parent, capture_output=True, timeout=120
    )
    logs = Path(os.environ["STOCKFRONT_LOG_DIR"]).glob("*.log")
    return done.returncode, done.stdout.decode(), "".join(log.read_text("utf-8") for log in logs)


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("sys.modules['PySide6.QtCore'] = None", "PySide6.QtCore"),
        ("sys.modules['gui.main_window'] = None", "gui.main_window"),
        ("sys.modules['io_excel.commands.cli'] = None", "commands.cli"),
        pytest.param(
            "import os; os.environ['QT_QPA_PLATFORM'] = 'missing'",
            "platform plugin",
            marks=pytest.mark.skipif(os.name == "nt", reason="Qt first waits in a box of its own."),
        ),
        ("import gui.start; gui.start.launch_problem = lambda: 'No display.'", "No display."),
    ],
)
def test_a_failure_to_open_the_window_is_shown_and_logged(fault, cause):
    status, shown, logged = start(fault)
    assert status == 2 and cause in shown and "stockfront.log" in shown and cause in logged


def test_a_mistyped_shortcut_is_shown():
    status, shown, _ = start("sys.argv[1:] = ['one', 'two']")
    assert status == 2 and "neither a command nor a workbook" in shown


def test_a_crash_inside_a_library_is_logged():
    crash = "import gui.start, faulthandler; gui.start._open_window = faulthandler._sigsegv"
    status, _, logged = start(crash)
    assert status and "start.py" in logged


def test_icons_are_drawn_without_installing_fonts(qapp, monkeypatch):
    monkeypatch.setattr(qtawesome.IconicFont, "_install_fonts", pytest.fail)
    icons._font.cache_clear()
    picture = icons.icon("square", QColor("red"), QColor("grey")).pixmap(32).toImage()
    assert picture.pixelColor(16, 16) == QColor("red")
    assert qtawesome._resource["iconic"] is None, "nothing has loaded all of its fonts"
