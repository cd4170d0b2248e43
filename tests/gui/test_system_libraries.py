import sys

import pytest

from gui import system_libraries

pytestmark = pytest.mark.skipif(not sys.platform.startswith("linux"), reason="Linux packages")


def test_nothing_is_in_the_way_where_the_tests_run(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    assert system_libraries.launch_problem() is None


def test_a_missing_library_is_named_by_its_packages(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setenv("DISPLAY", ":0")
    monkeypatch.setattr(system_libraries, "_can_load_library", lambda file: "cursor" not in file)
    lines = system_libraries.launch_problem().splitlines()
    assert lines[1].endswith("apt install libxcb-cursor0")
    assert lines[2].endswith("dnf install xcb-util-cursor")


def test_no_display_is_said_plainly(monkeypatch):
    for name in ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    assert system_libraries.launch_problem().startswith("There is no display")
