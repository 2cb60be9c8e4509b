#!/usr/bin/env python3
"""Install Mizan into .venv, and start it. Needs only Python 3.11 or later.

python3 quickstart.py [--port N]     install, then start the site with its example study
python3 quickstart.py test [ARG...]  install with the test tools, then run pytest
python3 quickstart.py setup [--dev]  only install; --dev adds the test tools
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
OLDEST_PYTHON = (3, 11)


def succeeds(*command: str, quiet: bool = False) -> bool:
    output = subprocess.DEVNULL if quiet else None
    try:
        return subprocess.call(command, cwd=ROOT, stdout=output, stderr=output) == 0
    except OSError:
        return False


def make_environment() -> None:
    print("Creating .venv...", flush=True)
    try:
        venv.create(VENV, clear=True, with_pip=True, symlinks=os.name != "nt")
    except (subprocess.CalledProcessError, SystemExit):
        sys.exit("Python could not make .venv. On Debian or Ubuntu: apt install python3-venv")


def stamp(name: str) -> Path:
    content = (ROOT / name).read_bytes() + (ROOT / "constraints.txt").read_bytes()
    return VENV / f"installed-{hashlib.sha256(content).hexdigest()[:16]}"


def install(with_test_tools: bool) -> None:
    """Does nothing when the lists are those of the last install."""
    lists = ["requirements.txt", *(["requirements-dev.txt"] if with_test_tools else [])]
    if all(stamp(name).exists() for name in lists) and succeeds(PYTHON, "-c", ""):
        return
    if not succeeds(PYTHON, "-m", "pip", "--version", quiet=True):
        make_environment()
    print("Installing the dependencies...", flush=True)
    wanted = ["-c", "constraints.txt", *(word for name in lists for word in ("-r", name))]
    pip = (PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check")
    uv = (PYTHON, "-m", "uv", "pip", "install", "--quiet", "--compile-bytecode", "--python", PYTHON)
    # uv is many times faster, but does not read pip's settings, such as a company's mirror.
    if not (succeeds(*pip, "uv", quiet=True) and succeeds(*uv, *wanted)):
        print("Trying with pip, which takes a few minutes...", flush=True)
        if not succeeds(*pip, *wanted):
            sys.exit("The dependencies could not be installed. The cause is above.")
    for earlier in VENV.glob("installed-*"):
        earlier.unlink()
    for name in lists:
        stamp(name).touch()


def hand_over(*arguments: str) -> None:
    """Become the command, so that signals and the exit status are its own."""
    os.chdir(ROOT)
    if os.name != "nt":
        os.execv(PYTHON, [PYTHON, *arguments])
    process = subprocess.Popen([PYTHON, *arguments])
    try:
        sys.exit(process.wait())
    except KeyboardInterrupt:
        sys.exit(process.wait())


def main(arguments: "list[str]") -> None:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("Mizan needs Python 3.11 or later. This is " + sys.version.split()[0] + ".")
    command = arguments[0] if arguments else "--"
    if command in ("-h", "--help"):
        print(__doc__)
    elif command == "setup":
        install(with_test_tools="--dev" in arguments)
    elif command == "test":
        install(with_test_tools=True)
        hand_over("-m", "pytest", *arguments[1:])
    elif command.startswith("--"):
        install(with_test_tools=False)
        hand_over("manage.py", "serve", "--demo", *arguments)
    else:
        sys.exit(f'There is no command "{command}".\n\n{__doc__}')


if __name__ == "__main__":
    main(sys.argv[1:])
