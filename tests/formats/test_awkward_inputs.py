"""Each folder of `awkward` holds a small input that is easy to misread. Its check.toml gives the right result.

How long the large ones may take is measured by benchmarks/awkward_inputs.py.
"""

import json
import re
import runpy
import shutil
import tomllib
from pathlib import Path

import pytest

from happviz.cli import main


def is_slow(check):
    """Those with a large input, and those that compile a kernel."""
    return check.get("large", False) or any(word in str(check) for word in ("simulate", "equilibrium", "city"))


CHECKS = [
    pytest.param(
        file.parent,
        check,
        id=f"{file.parent.name}-{number}",
        marks=[pytest.mark.slow] if is_slow(check) else [],
    )
    for file in sorted(Path(__file__).with_name("awkward").glob("*/check.toml"))
    for number, check in enumerate(tomllib.loads(file.read_text(encoding="utf-8"))["check"], 1)
]


def misses(wanted, status, out, err):
    found = json.loads(out) if out.startswith("{") else {}
    found["index"], exits = found.get("trip_time_index", [None])[-1], wanted.get("exit", 0)
    if status not in (exits if isinstance(exits, list) else [exits]):
        yield f"exit status {status}: {err}"
    for key, span in (
        {key: wanted[key] for key in ("cost", "index") if key in wanted} | wanted.get("counts", {})
    ).items():
        low, high = span if isinstance(span, list) else (span, span)
        if found.get(key) is None or not low <= found[key] <= high:
            yield f"{key} is {found.get(key)}, not {span}"
    if not re.search(wanted.get("says", ""), out + err, re.IGNORECASE):
        yield f"it does not say {wanted['says']}"
    if re.search(wanted.get("never_says", "(?!)"), out + err, re.IGNORECASE):
        yield f"it says {wanted['never_says']}"


@pytest.mark.parametrize(("folder", "check"), CHECKS)
def test_the_result_is_right_or_carries_its_note(folder, check, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(shutil.copytree(folder, tmp_path / "case"))
    if "before" in check:
        runpy.run_path(check["before"])
    runs, wrong = {}, []
    for wanted in (check | choice for choice in check.get("either", [{}])):
        if (words := tuple(wanted["args"])) not in runs:
            runs[words] = main(words), *capsys.readouterr()
        wrong.append(list(misses(wanted, *runs[words])))
    assert not all(wrong), wrong
