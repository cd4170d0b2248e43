"""Set up Stockfront in .venv, then start it. Needs only the standard library.

python run.py                  open the window
python run.py solve BOOK ...   any other stockfront command
python run.py test [ARGS]      run the tests, with no display
python run.py setup            only set up
python run.py install          only install the packages, and compile nothing yet
python run.py wheel            build the wheel and the source archive, in dist/
python run.py kit [--help]     gather what a computer with Python and no network needs
python run.py bundle           build a folder that needs no Python
python run.py wine [--help]    on Linux, build and use the Windows kit and folder under Wine
"""

from __future__ import annotations

try:
    import hashlib
    import os
    import signal
    import subprocess
    import sys
    from pathlib import Path
except KeyboardInterrupt:
    raise SystemExit(130) from None

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
LOCK = ROOT / "requirements.lock"
STAMP = ENVIRONMENT / "installed.txt"
COMPILED_STAMP = ENVIRONMENT / "compiled.txt"
OLDEST_PYTHON = (3, 11)
INSTALL = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
TOOLS = ROOT / "resources" / "packaging" / "tools.lock"
COMPILE = "import stockfront; stockfront.compile_kernels()"


def install() -> None:
    """Install the locked versions, unless this very lock is installed in this very folder."""
    recipe = LOCK.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)
    wanted = hashlib.sha256(recipe).hexdigest()
    if PYTHON.exists() and STAMP.exists() and STAMP.read_text() == wanted:
        return
    print("Setting up Stockfront. This takes a few minutes, once.", file=sys.stderr)
    if not (PYTHON.exists() and STAMP.exists()):
        run_or_exit(
            [sys.executable, "-m", "venv", "--clear", str(ENVIRONMENT)],
            "Could not make .venv. On Debian or Ubuntu, install the package python3-venv.",
        )
    run_or_exit(
        [*INSTALL, "--no-deps", "--requirement", str(LOCK), "--editable", str(ROOT)],
        "Could not install the packages. Check the connection to your package index.",
    )
    COMPILED_STAMP.unlink(missing_ok=True)
    STAMP.write_text(wanted)


def compile_kernels() -> None:
    """Compile the optimiser, once after each installation."""
    if not COMPILED_STAMP.exists():
        run_or_exit(
            [str(PYTHON), "-c", COMPILE],
            "Could not compile the optimiser. Delete .venv and try again.",
        )
        COMPILED_STAMP.touch()


def run_or_exit(command: list[str], remedy: str) -> None:
    # Standard output is kept for the command's own result, which may be JSON.
    if subprocess.call(command, cwd=ROOT, stdout=sys.stderr):
        sys.exit(remedy)


def run_tests(arguments: list[str]) -> int:
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    arguments = arguments or ["-q", "-n", "2", "--dist", "worksteal"]
    return subprocess.call(
        [str(PYTHON), "-m", "gui.system_libraries"], cwd=ROOT
    ) or subprocess.call([str(PYTHON), "-m", "pytest", *arguments], cwd=ROOT)


def run_with_tools(module: str, arguments: list[str]) -> int:
    """Install the build tools, then run a module that needs them."""
    run_or_exit(
        [*INSTALL, "--no-deps", "--requirement", str(TOOLS)],
        "Could not install the build tools. Check the connection to your package index.",
    )
    return subprocess.call([str(PYTHON), "-m", module, *arguments], cwd=ROOT)


def run_app(arguments: list[str]) -> int:
    app = subprocess.Popen([str(PYTHON), str(ROOT / "main.py"), *arguments])
    # Ctrl+C reaches the app too, which still has to write what it found.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    return app.wait()


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("Stockfront needs Python {}.{} or later.".format(*OLDEST_PYTHON))
    install()
    if arguments[:1] == ["install"]:
        return 0
    if arguments[:1] in (["wheel"], ["kit"], ["bundle"]):
        return run_with_tools("resources.packaging", arguments)
    if arguments[:1] == ["wine"]:
        return run_with_tools("tests.shipping.wine", arguments[1:])
    compile_kernels()
    if arguments[:1] == ["setup"]:
        return 0
    if arguments[:1] == ["test"]:
        return run_tests(arguments[1:])
    return run_app(arguments)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
