"""Every example in the docs runs: `python` blocks as they are, `toml` blocks as scenarios, `sh` blocks as commands."""

import re
import shlex
import tomllib
from pathlib import Path

import pytest

import happviz
from happviz.cli import main
from happviz.scenario.schema import ROW_CLASSES, keys_of

ROOT = Path(__file__).parent.parent
PAGES = {path.name: path for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))}
EXAMPLES = [
    pytest.param(*block, id=f"{name}-{number}")
    for name, path in PAGES.items()
    for number, block in enumerate(
        re.findall(r"```(python|toml|sh)\n(.*?)```", path.read_text(encoding="utf-8"), re.DOTALL)
    )
]


@pytest.mark.parametrize(("language", "text"), EXAMPLES)
def test_example(language, text, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if language == "python":
        exec(text, {})
    elif language == "toml":
        assert happviz.solve(tomllib.loads(text)).status == "optimal"
    else:
        assert [main(shlex.split(line)[1:]) for line in text.splitlines()] == [0] * len(text.splitlines())


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", PAGES[name].read_text(encoding="utf-8")):
        target = PAGES[name].parent / file if file else PAGES[name]
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_every_key_and_public_name_is_documented():
    reference, api = (PAGES[name].read_text(encoding="utf-8") for name in ("scenarios.md", "api.md"))
    keys = [key for row in ROW_CLASSES.values() for key in keys_of(row)]
    assert [key for key in keys if f"`{key}`" not in reference] == []
    assert [name for name in (*happviz.__all__, *happviz.figures.__all__) if not re.search(rf"[`.]{name}\b", api)] == []
