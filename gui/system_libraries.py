"""Says what Qt lacks on this Linux machine, before Qt can abort with a message that does not.

`python -m gui.system_libraries` prints nothing and ends with status 0 where Qt can load.
"""

from __future__ import annotations

import ctypes
import os
import sys
from typing import NamedTuple


class SystemLibrary(NamedTuple):
    file: str
    debian: str
    fedora: str


COMMON = (
    SystemLibrary("libEGL.so.1", "libegl1", "libglvnd-egl"),
    SystemLibrary("libGL.so.1", "libgl1", "libglvnd-glx"),
    SystemLibrary("libglib-2.0.so.0", "libglib2.0-0", "glib2"),
    SystemLibrary("libdbus-1.so.3", "libdbus-1-3", "dbus-libs"),
    SystemLibrary("libfontconfig.so.1", "libfontconfig1", "fontconfig"),
    SystemLibrary("libfreetype.so.6", "libfreetype6", "freetype"),
    SystemLibrary("libX11.so.6", "libx11-6", "libX11"),
    SystemLibrary("libxkbcommon.so.0", "libxkbcommon0", "libxkbcommon"),
)
BY_PLATFORM = {
    "xcb": (
        SystemLibrary("libX11-xcb.so.1", "libx11-xcb1", "libX11-xcb"),
        SystemLibrary("libxcb.so.1", "libxcb1", "libxcb"),
        SystemLibrary("libxcb-cursor.so.0", "libxcb-cursor0", "xcb-util-cursor"),
        SystemLibrary("libxcb-icccm.so.4", "libxcb-icccm4", "xcb-util-wm"),
        SystemLibrary("libxcb-image.so.0", "libxcb-image0", "xcb-util-image"),
        SystemLibrary("libxcb-keysyms.so.1", "libxcb-keysyms1", "xcb-util-keysyms"),
        SystemLibrary("libxcb-randr.so.0", "libxcb-randr0", "libxcb"),
        SystemLibrary("libxcb-render.so.0", "libxcb-render0", "libxcb"),
        SystemLibrary("libxcb-render-util.so.0", "libxcb-render-util0", "xcb-util-renderutil"),
        SystemLibrary("libxcb-shape.so.0", "libxcb-shape0", "libxcb"),
        SystemLibrary("libxcb-shm.so.0", "libxcb-shm0", "libxcb"),
        SystemLibrary("libxcb-sync.so.1", "libxcb-sync1", "libxcb"),
        SystemLibrary("libxcb-util.so.1", "libxcb-util1", "xcb-util"),
        SystemLibrary("libxcb-xfixes.so.0", "libxcb-xfixes0", "libxcb"),
        SystemLibrary("libxcb-xkb.so.1", "libxcb-xkb1", "libxcb"),
        SystemLibrary("libxkbcommon-x11.so.0", "libxkbcommon-x11-0", "libxkbcommon-x11"),
    ),
    "wayland": (
        SystemLibrary("libwayland-client.so.0", "libwayland-client0", "libwayland-client"),
        SystemLibrary("libwayland-cursor.so.0", "libwayland-cursor0", "libwayland-cursor"),
    ),
}
WITHOUT_WINDOW = (
    "Start Stockfront from a desktop session, or use a command that needs no window, such as "
    "`stockfront solve BOOK --out PLAN.xlsx`."
)


def launch_problem() -> str | None:
    """Say why the window cannot open and what to do about it. None where it can open."""
    if not sys.platform.startswith("linux"):
        return None
    platform = _platform()
    if platform is None or (platform == "xcb" and not os.environ.get("DISPLAY")):
        return f"There is no display to open the window on. {WITHOUT_WINDOW}"
    missing = [
        each
        for each in (*COMMON, *BY_PLATFORM.get(platform, ()))
        if not _can_load_library(each.file)
    ]
    if missing:
        debian = " ".join(dict.fromkeys(library.debian for library in missing))
        fedora = " ".join(dict.fromkeys(library.fedora for library in missing))
        return (
            "The window needs system libraries that are not installed. Install them with:\n"
            f"  Debian, Ubuntu:  sudo apt install {debian}\n"
            f"  Fedora:          sudo dnf install {fedora}"
        )
    if platform == "xcb" and not _can_connect_to_x_server():
        return f"The display {os.environ['DISPLAY']} does not answer. {WITHOUT_WINDOW}"
    return None


def _platform() -> str | None:
    """Return the Qt platform plugin that will be used, or None where there is no display."""
    if chosen := os.environ.get("QT_QPA_PLATFORM"):
        return chosen.split(";")[0].split(":")[0]
    if os.environ.get("WAYLAND_DISPLAY"):
        return "wayland"
    return "xcb" if os.environ.get("DISPLAY") else None


def _can_load_library(file: str) -> bool:
    try:
        ctypes.CDLL(file)
    except OSError:
        return False
    return True


def _can_connect_to_x_server() -> bool:
    """Return whether the X display accepts a connection, which is then left open."""
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    # It stays open: an X server may reset, and refuse Qt, when its only client leaves.
    return not xcb.xcb_connection_has_error(connection)


if __name__ == "__main__":
    sys.exit(launch_problem())
