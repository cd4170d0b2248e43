"""A planner's computer: a new home folder, no Python on the path, and a watch on what is done."""

import os
import re
import subprocess
import sys
from contextlib import contextmanager, suppress

import psutil

from tests.shipping import neighbour

ODD = "план 计划 ü"
PROGRAMS = "Scripts" if os.name == "nt" else "bin"
WATCHED = "socket,connect,openat,mkdir,rename,unlink"
WRITES = re.compile(r"O_WRONLY|O_RDWR|\b(mkdir|rename|unlink)\(")
# In a mount namespace of its own, where not even root can write to the folder "$0".
READ_ONLY = '/bin/mount --bind -o ro "$0" "$0" && exec "$@"'


def listing(folder):
    return {path: path.stat().st_size for path in folder.rglob("*") if path.is_file()}


class Workstation:
    def __init__(self, form, program, place):
        self.form, self._program, self._place = form, program, place
        self.desk, self.home, self._temp = place / "desk", place / "home", place / "temp"
        for folder in (self.desk, self.home, self._temp):
            folder.mkdir()
        neighbour.write_sources(self.desk)
        self._trace = place / "trace"
        kept = ("SYSTEMROOT", "PROCESSOR_ARCHITECTURE")
        self._environment = {name: os.environ[name] for name in kept if name in os.environ}
        self._environment |= {"PATH": str(self._temp), "LANG": "C.UTF-8"}
        self._environment |= dict.fromkeys(("HOME", "USERPROFILE"), str(self.home))
        self._environment |= dict.fromkeys(("TMPDIR", "TEMP"), str(self._temp))
        if os.name == "nt":  # There, the user's folders do not follow the home folder.
            self._environment["STOCKFRONT_CACHE_DIR"] = str(self.home / "cache")

    def run(self, *words, program="stockfront"):
        with self.started(*words, program=program) as process:
            out, err = process.communicate(timeout=1200)
        assert process.returncode == 0, err
        return subprocess.CompletedProcess(words, 0, out, err)

    @contextmanager
    def started(self, *words, program="stockfront", is_watched=True, **variables):
        with subprocess.Popen(
            [*(self._watch() if is_watched else ()), self._program.with_name(program), *words],
            cwd=self.desk,
            env=self._environment | variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        ) as process:
            try:
                yield process
            finally:
                if process.poll() is None:
                    for child in psutil.Process(process.pid).children(recursive=True):
                        with suppress(psutil.NoSuchProcess):
                            child.kill()
                    process.kill()
        if is_watched and sys.platform == "linux":
            self._check_trace()

    @contextmanager
    def screen(self):
        """Yields xdotool."""
        command = ["Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", "1500x950x24"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            display = {"DISPLAY": f":{server.stdout.readline().strip()}"}
            self._environment |= display
            try:
                yield lambda *words: subprocess.check_output(
                    ["xdotool", *words], env=os.environ | display, text=True, timeout=300
                )
            finally:
                del self._environment["DISPLAY"]
                server.terminate()

    def _watch(self):
        if sys.platform != "linux":
            return []
        return [
            *("/usr/bin/unshare", "--map-root-user", "--mount"),
            *("/bin/sh", "-c", READ_ONLY, self._place / "app"),
            *("/usr/bin/strace", "-f", "--seccomp-bpf", "-xx", "-e", WATCHED, "-o", self._trace),
        ]

    def _check_trace(self):
        lines = self._trace.read_text().splitlines()
        assert len(lines) > 50
        assert [line for line in lines if "AF_INET" in line] == []
        written = {
            os.path.normpath(self.desk / os.fsdecode(bytes.fromhex(path.replace("\\x", ""))))
            for line in lines
            if WRITES.search(line) and "= -1 E" not in line and "unfinished" not in line
            for path in re.findall(r'"([^"]+)"', line)
        }
        own = (self.desk, self._temp, self.home / ".config", self.home / ".cache")
        allowed = tuple(map(str, (*own, self.home / ".local", "/dev/")))
        assert [path for path in written if not path.startswith(allowed)] == []
