"""`happviz edit`: the user's own copy of the notebooks and samples."""

import os
import subprocess
import sys
from pathlib import Path

from happviz.formats.files import read_bytes, write_file
from happviz.formats.samples import OWN_SAMPLES, shipped


def copy_course(folder: Path) -> list[Path]:
    """Copy whatever is missing from the folder. Returns the files that differ, which are left alone."""
    kept = []
    for name in ("notebooks", "sample_data"):
        for source in sorted(path for path in shipped(name).iterdir() if path.is_file()):
            target = folder / name / source.name
            if not target.exists():
                write_file(target, read_bytes(source))
            elif read_bytes(target) != read_bytes(source):
                kept.append(target)
    return kept


def open_editor(folder: Path, open_browser: bool) -> int:
    """Run marimo's editor on the copied notebooks until Ctrl-C."""
    command = [sys.executable, "-m", "marimo", "edit", "--skip-update-check", "--no-sandbox", "notebooks"]
    if not open_browser:
        command.append("--headless")
    environment = os.environ | {OWN_SAMPLES: str((folder / "sample_data").resolve())}
    return subprocess.call(command, cwd=folder, env=environment)
