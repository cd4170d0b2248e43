"""A Wine prefix that is close enough to Windows 10 for Stockfront, and Python for Windows."""

import os
import re
import shutil
import subprocess
from pathlib import Path

PYTHON = "3.11"
ICU = "78"
USER = "Jörg 王"
"""The user's name is in the path of the settings, the log, the cache and temporary files."""
RETURNS_ZERO = "kernel32.IsDebuggerPresent"
NO_DOWNLOADS_OR_MENUS = "mscoree,mshtml,winemenubuilder.exe,winedbg.exe=d"
LIBRARY_RULES = f"ucrtbase,mscms=n;winedevice.exe=d;{NO_DOWNLOADS_OR_MENUS}"
"""Take the two replaced libraries, and start no drivers: they make file access much slower."""


def windows_path(path):
    return "Z:" + str(path).replace("/", "\\")


class Prefix:
    def __init__(self, work):
        self.work, self.folder = work, work / "prefix"
        self.python = work / "python" / "python.exe"
        self.profile = self.folder / "drive_c" / "users" / USER
        self.environment = {
            "PATH": os.environ["PATH"],
            "HOME": str(work / "home"),
            "USER": USER,
            "LC_ALL": "C.UTF-8",
            "WINEPREFIX": str(self.folder),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": LIBRARY_RULES,
        }
        homes = (self.python.parent, self.python.parent / "Library" / "bin")
        self.with_python = {"WINEPATH": ";".join(map(windows_path, homes))}
        """The variable that puts Python and its libraries on the path."""

    def start(self, *words, variables=None, launcher=(), **how):
        """Start a Windows program. A `Path` among the words is given as Windows writes it."""
        words = [windows_path(word) if isinstance(word, Path) else word for word in words]
        how = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE} | how
        how.setdefault("stderr", subprocess.STDOUT)
        environment = self.environment | (variables or {})
        return subprocess.Popen([*launcher, "wine", *words], env=environment, **how)

    def call(self, *words, **how):
        """Run a Windows program that must succeed, and pass on what it prints."""
        with self.start(*words, **how) as process:
            for line in process.stdout:
                print("   ", line.decode("cp1252", "replace").rstrip(), flush=True)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, words)

    def set_registry(self, key, name, value):
        kind = "REG_DWORD" if isinstance(value, int) else "REG_SZ"
        self.call("reg", "add", key, "/v", name, "/t", kind, "/d", str(value), "/f")

    def wait(self):
        """Wait until every program in this prefix has ended."""
        subprocess.run(["wineserver", "--wait"], env=self.environment, check=True, timeout=300)

    def shut_down(self):
        """End every program in this prefix."""
        subprocess.run(["wineserver", "--kill"], env=self.environment, check=False)
        self.wait()

    def create(self):
        Path(self.environment["HOME"]).mkdir(exist_ok=True)
        self._fetch("python", f"python={PYTHON}")
        self._fetch("icu", f"icu={ICU}", "--no-deps")
        # Micromamba on Linux also makes a folder lib, which Wine cannot tell from Lib.
        shutil.rmtree(self.python.with_name("lib"), ignore_errors=True)
        shutil.rmtree(self.folder, ignore_errors=True)
        self.call("winecfg", "-v", "win10", variables={"WINEDLLOVERRIDES": NO_DOWNLOADS_OR_MENUS})
        self.wait()
        self._fill_gaps()
        # Wine draws with this system's fonts, but Qt with no display looks only in this folder.
        for font in Path("/usr/share/fonts").rglob("DejaVuSans.ttf"):
            shutil.copy(font, self.folder / "drive_c" / "windows" / "Fonts")

    def _fetch(self, name, *words):
        source = ("--platform", "win-64", "--override-channels", "--channel", "conda-forge")
        places = ("--root-prefix", self.work / "mamba", "--prefix", self.work / name)
        shutil.rmtree(self.work / name, ignore_errors=True)
        subprocess.run(["micromamba", "create", "-qy", *source, *places, *words], check=True)

    def _fill_gaps(self):
        """Add the system libraries of Windows 10 that Wine 8 lacks, or has only in part."""
        system = self.folder / "drive_c" / "windows" / "system32"
        icu = [self.work / "icu/Library/bin" / f"icu{part}{ICU}.dll" for part in ("uc", "dt")]
        # Wine's C runtime has too few functions on complex numbers for NumPy.
        for file in (self.python.with_name("ucrtbase.dll"), *icu):
            (system / file.name).unlink(missing_ok=True)
            shutil.copy(file, system)
        converters = re.findall(rf"\0(ucnv_\w+)_{ICU}(?=\0)", icu[0].read_bytes().decode("latin1"))
        colour_profiles = (
            "OpenColorProfileW CloseColorProfile GetColorProfileFromHandle WcsCreateIccProfile"
        )
        libraries = {
            # Qt converts text with the ICU of Windows, which has no version in its names.
            "icuuc": {name: f"icuuc{ICU}.{name}_{ICU}" for name in converters},
            # Qt does without a colour profile where these fail.
            "mscms": dict.fromkeys(colour_profiles.split(), RETURNS_ZERO),
            # Libraries written in Rust take their random numbers from here.
            "bcryptprimitives": {"ProcessPrng": "advapi32.SystemFunction036"},
        }
        for name, functions in libraries.items():
            self._link_forwarder(system / f"{name}.dll", functions)

    def _link_forwarder(self, library, functions):
        """Make a DLL with no code, each of whose functions stands for one of another DLL."""
        definition = self.work / "forwarder.def"
        lines = [f"{name} = {target}\n" for name, target in functions.items()]
        definition.write_text("".join(["EXPORTS\n", *lines]))
        library.unlink(missing_ok=True)
        linker = ("x86_64-w64-mingw32-ld", "--shared", "--entry=0")
        subprocess.run([*linker, "--output", library, definition], check=True)
