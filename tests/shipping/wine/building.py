"""From a copy of the checkout, builds the kit here and the stand-alone folder under Wine."""

import hashlib
import shutil
import subprocess
import sys
import time
from pathlib import Path

from resources.packaging.kit import SYSTEMS, download_wheels
from resources.packaging.project import PACKAGING, ROOT, applicable_versions
from tests.shipping.wine import prefix as prefix_module
from tests.shipping.wine.prefix import PYTHON, windows_path

LOCKS = (ROOT / "requirements.lock", PACKAGING / "tools.lock")
NOT_SHIPPED = ("tests", "benchmarks", ".ci", ".github")


def digest(files):
    return hashlib.sha256(b"".join(bytes(file) + file.read_bytes() for file in files)).hexdigest()


class Builder:
    """Each step is left out if it has already succeeded on the same files."""

    def __init__(self, prefix):
        self.prefix, self.work = prefix, prefix.work
        self.source = self.work / "source"
        self.kernels = {"STOCKFRONT_CACHE_DIR": windows_path(self.work / "kernels")}
        """The variable by which both forms and every later run share one compilation."""

    def once(self, title, recipe, action):
        stamp = self.work / "done" / title
        if stamp.exists() and stamp.read_text() == recipe:
            print(f"{title}: unchanged", flush=True)
            return
        print(f"{title}...", flush=True)
        stamp.unlink(missing_ok=True)
        began = time.monotonic()
        action()
        stamp.parent.mkdir(exist_ok=True)
        stamp.write_text(recipe)
        print(f"{title}: {time.monotonic() - began:.0f} s", flush=True)

    def prepare(self):
        """Set up Wine, and copy the checkout. Returns a digest of all that is shipped."""
        recipe = hashlib.sha256(Path(prefix_module.__file__).read_bytes()).hexdigest()
        self.once("Setting up Wine", recipe, self.prefix.create)
        names = self._copy_checkout()
        return digest(self.source / name for name in names if not name.startswith(NOT_SHIPPED))

    def build_kit(self):
        words = ("resources.packaging", "kit", "--platform", "windows", "--python", PYTHON)
        done = subprocess.run(
            [sys.executable, "-m", *words], cwd=self.source, check=True, stdout=subprocess.PIPE
        )
        self._move(Path(done.stdout.decode().strip()), "kit")

    def build_folder(self):
        self.run_py("bundle")
        self._move(self.source / "dist" / "stockfront", "folder")

    def run_py(self, *words):
        """Run `run.py` under Wine. Its pip takes wheels that this system's pip has fetched."""
        locks = [self.source / lock.relative_to(ROOT) for lock in LOCKS]
        self.once("Fetching the wheels", digest(locks), self._fetch_wheels)
        pip = {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": (self.work / "wheels").as_uri()}
        variables = self.prefix.with_python | self.kernels | pip | {"PIP_COMPILE": "0"}
        self.prefix.call(self.prefix.python, "run.py", *words, cwd=self.source, variables=variables)

    def _fetch_wheels(self):
        windows = SYSTEMS["windows"]
        lines = [line for lock in LOCKS for line in lock.read_text("utf-8").splitlines()]
        pins = map("".join, applicable_versions(lines, windows.markers(PYTHON)).items())
        # Hatchling asks for editables when it installs a checkout.
        download_wheels([*pins, "editables"], windows, PYTHON, self.work / "wheels")

    def _move(self, built, name):
        shutil.rmtree(self.work / name, ignore_errors=True)
        built.rename(self.work / name)

    def _copy_checkout(self):
        """Bring the copy up to date, uncommitted changes included. Returns the files' names."""
        listing = ("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard")
        listed = subprocess.check_output(listing, cwd=ROOT, text=True).split("\0")
        names = sorted({name for name in listed if (ROOT / name).is_file()})
        record = self.work / "copied.txt"
        for gone in set(record.read_text().splitlines() if record.exists() else ()) - set(names):
            (self.source / gone).unlink(missing_ok=True)
        for name in names:
            (self.source / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(ROOT / name, self.source / name)
        record.write_text("\n".join(names))
        return names
