"""A planner's desk under Wine: the commands, a console, and a screen with a keyboard."""

import json
import os
import pty
import select
import subprocess
import termios
import time
from contextlib import ExitStack, contextmanager

import psutil
from PIL import ImageGrab

PATIENCE_SECONDS = 600
MAIN_WINDOW = ". Stockfront$"


def wait_for(condition, what):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := condition()):
        assert time.monotonic() < deadline, f"Waited in vain for {what}."
        time.sleep(0.5)
    return found


class Desk:
    def __init__(self, prefix, folder, command, starter, variables):
        """`starter` is the command line that a double click on the window's program gives."""
        self.prefix, self.folder, self.starter = prefix, folder, starter
        self._command, self._variables = command, variables

    def start(self, *words, variables=None, **how):
        variables = self._variables | (variables or {})
        return self.prefix.start(*words, cwd=self.folder, variables=variables, **how)

    def run(self, *words, status=0):
        """Run a command through pipes, in which Python writes the code page 1252."""
        with self.start(self._command, *words, stderr=subprocess.PIPE) as process:
            out, err = (each.decode("cp1252") for each in process.communicate(None, 1800))
        assert process.returncode == status and "Traceback" not in err, out + err
        return out, err

    def json_of(self, *words):
        return json.loads(self.run(*words, "--json", "-")[0])

    def interrupt(self, *words, after):
        """Run a command in a console. Press Ctrl+C at that text, or else as a worker starts."""
        keys, console = pty.openpty()
        termios.tcsetwinsize(console, (40, 200))
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), console)
        shown = bytearray()

        def read():
            while select.select([keys], [], [], 0)[0]:
                shown.extend(os.read(keys, 65536))
            return shown.decode("utf-8", "replace")

        def has_ended():
            read()  # A console that is not read would hold the command up.
            return process.poll() is not None

        with self.start(self._command, *words, launcher=("setsid", "--ctty"), **streams) as process:
            is_time = self._has_worker if after is None else lambda: after in read()
            wait_for(lambda: is_time() or process.poll() is not None, "the moment for Ctrl+C")
            os.write(keys, b"\x03")
            wait_for(has_ended, "the end of the command")
        text = read()
        os.close(keys)
        os.close(console)
        return process.returncode, text

    def _has_worker(self):
        return any(
            "--multiprocessing-fork" in (each.info["cmdline"] or ())
            and each.info["cwd"] == str(self.folder)
            for each in psutil.process_iter(("cmdline", "cwd"))
        )

    @contextmanager
    def screen(self, width, height, scaling=100):
        """Yield a desktop of that size. Wine reads the size and the scaling only as it starts."""
        self.prefix.set_registry(r"HKCU\Control Panel\Desktop", "LogPixels", 96 * scaling // 100)
        self.prefix.shut_down()
        server = ["Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", f"{width}x{height}x24"]
        with ExitStack() as stack:
            xvfb = stack.enter_context(subprocess.Popen(server, stdout=subprocess.PIPE, text=True))
            stack.callback(xvfb.terminate)
            screen = Screen(self, f":{xvfb.stdout.readline().strip()}", (width, height))
            manager = subprocess.Popen(
                ["openbox"], env=screen.environment, stderr=subprocess.DEVNULL
            )
            stack.enter_context(manager)
            stack.callback(manager.terminate)
            stack.callback(self.prefix.shut_down)
            stack.callback(screen.photograph, "last")
            wait_for(lambda: screen.xdotool("get_num_desktops"), "the window manager")
            yield screen


class Screen:
    def __init__(self, desk, display, size):
        self._desk, self._display, self._size = desk, display, size
        self.environment = desk.prefix.environment | {"DISPLAY": display}

    def xdotool(self, *words):
        done = subprocess.run(["xdotool", *words], env=self.environment, capture_output=True)
        return done.stdout.decode().strip()

    def double_click(self, *arguments, **variables):
        """Start the window's program as Explorer does: with no console and no streams."""
        words = ("start", "/wait", *self._desk.starter, *arguments)
        variables |= {"DISPLAY": self._display}
        return self._desk.start(*words, variables=variables, stdout=subprocess.DEVNULL)

    def find(self, title):
        return self.xdotool("search", "--onlyvisible", "--name", title).split()

    def window(self, title):
        """Wait for a window with that title, which must lie on the screen, and activate it."""
        window = wait_for(lambda: self.find(title), f"the window {title}")[-1]
        self.xdotool("windowactivate", "--sync", window)
        time.sleep(2)
        frame = subprocess.check_output(["xwininfo", "-frame", "-id", window], env=self.environment)
        facts = dict(line.strip().partition(":")[::2] for line in frame.decode().splitlines())
        for side, axis, most in zip(("Width", "Height"), "XY", self._size, strict=True):
            assert 0 <= int(facts[f"Absolute upper-left {axis}"]) <= most - int(facts[side]), title
        return window

    def press_until(self, keys, title):
        """Press the keys until a window opens, since a command is disabled while files are read."""

        def has_opened():
            self.window(MAIN_WINDOW)  # Wine does not give the focus back after a dialog.
            self.xdotool("key", keys)
            return any(time.sleep(0.5) or self.find(title) for _ in range(20))

        wait_for(has_opened, f"the window {title}")
        return self.window(title)

    def save_as(self, keys, title, file):
        """Name a file in the system's own dialog, and wait until it is written."""
        self.press_until(keys, title)
        self.xdotool("key", "alt+n", "Home", "shift+End")
        self.xdotool("type", "--delay", "40", file.name)
        self.xdotool("key", "Return")
        wait_for(file.exists, file.name)

    def photograph(self, name):
        (folder := self._desk.prefix.work / "pictures").mkdir(exist_ok=True)
        name = f"{self._desk.folder.name.split()[0]}-{self._size[0]}-{name}.png"
        ImageGrab.grab(xdisplay=self._display).save(folder / name)
