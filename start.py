"""Installs happviz into .venv on first use, then runs it.

python start.py              opens the app
python start.py test         runs the tests; further words go to pytest
python start.py solve ...    any other happviz command
"""

from __future__ import annotations

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(extras: str) -> None:
    """Install, unless this pyproject.toml is installed already. An install with extras serves for one without."""
    stamp, wanted = VENV / f"installed{extras}", str(ROOT).encode() + (ROOT / "pyproject.toml").read_bytes()
    if PYTHON.exists() and any(
        each.read_bytes() == wanted for each in VENV.glob("installed*") if each == stamp or not extras
    ):
        return
    print("Installing happviz into .venv. This happens once, and takes a minute or two.", file=sys.stderr)
    if not PYTHON.exists():
        venv.create(VENV, with_pip=True)
    command = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-e", f".{extras}"]
    if subprocess.call(command, cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed; pip's message is above.")
    stamp.write_bytes(wanted)


def main(words: list[str]) -> None:
    """Install what the command needs and hand over to it."""
    if sys.version_info < (3, 11):  # noqa: UP036 (this script is the one thing that older Pythons get to run)
        sys.exit("happviz needs Python 3.11 or later.")
    if words[:1] == ["test"]:
        install("[test]")
        os.chdir(ROOT)
        command = [str(PYTHON), "-m", "pytest", "-n", "2", "--dist", "loadfile", *words[1:]]
    else:
        install("")
        command = [str(PYTHON), "-m", "happviz", *words]
    if os.name == "nt":
        sys.exit(subprocess.call(command))
    os.execv(PYTHON, command)


if __name__ == "__main__":
    main(sys.argv[1:])
