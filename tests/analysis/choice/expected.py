"""The answers of an independent solver, in tests/cases/choice."""

import json

import happviz
from tests.builders import CASES

EXPECTED = json.loads((CASES / "choice/expected.json").read_text())


def scenario_of(name):
    return happviz.load("case_a" if name == "paper/case_a.toml" else CASES / name.removeprefix("cases/"))
