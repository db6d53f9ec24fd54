"""The scenario file."""

import json
import re
from typing import Any

from happviz.scenario import toml_text
from happviz.scenario.document import to_document
from happviz.scenario.errors import InputError
from happviz.scenario.model import Scenario
from happviz.scenario.schema import TABLES, Document
from happviz.scenario.validate import check_rows


def read_toml(text: str, name: str) -> Document:
    """The document in a TOML text."""
    bare = toml_text.skeleton(text)
    for table, key in (("households", r"\[\[ *households *\]\]"), ("links", r"\bfrom *="), ("nodes", r"\bx *=")):
        check_rows(table, len(re.findall(key, bare)))
    try:
        return toml_text.loads(text, bare)
    except ValueError as error:
        raise InputError(f"{name} is not valid TOML: {error}.") from None


def write_toml(scenario: Scenario) -> str:
    """TOML with one line a row. (TOML libraries spread any row that holds a list over many lines.)"""
    document = to_document(scenario)
    households = document.pop("households")
    return "\n".join([_table(document), *(f"[[households]]\n{_table(each)}" for each in households)])


def _table(table: Document) -> str:
    lines = [f"{key} = {_inline(value)}" for key, value in table.items() if key not in TABLES]
    for key, rows in table.items():
        if key in TABLES:
            lines += [f"{key} = [", *(f"  {_inline(row)}," for row in rows), "]"]
    return "\n".join(lines) + "\n"


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        keys = [key if key.isascii() and key.isidentifier() else _inline(key) for key in value]
        return "{ " + ", ".join(f"{k} = {_inline(v)}" for k, v in zip(keys, value.values(), strict=True)) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_inline, value)) + "]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
