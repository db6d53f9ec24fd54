"""Everything that handles a key follows from its one declaration in the model."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import happviz
from tests.builders import tiny

NEW_ACTIVITY_KEYS = """
    quiet: Annotated[f.Window | None, Key("quiet time", blank="any", rules="everyday")] = None
    warm_up: Annotated[f.Length, Key("Time to get ready", rules="everyday")] = 0
    backup: Annotated[f.Name | None, Key("Another place", refers_to="place", rules="everyday")] = None
"""
NEW_SETTING = """
    noise_cost: Annotated[f.Price, Key("Cost of a noisy step", rules="everyday")] = 0.5
"""
USE_THEM = """
import pytest
import happviz
from happviz.analysis.varied_input import find_input
from happviz.formats.scenarios.columns import editor_columns
from happviz.formats.scenarios.tables import to_tables
from happviz.scenario.edit import read_assignments

day = {
    "rules": "everyday", "day_start": "7:00", "horizon": "12:00", "links": [{"from": "home", "to": "shop", "time": 3}],
    "households": [{"name": "h", "home": "home", "activities": [{"name": "a", "at": "shop"}]}],
}
changes = read_assignments(["a.quiet=[8:00, 8:30]", "a.warm_up=10 min", "a.backup=home", "noise_cost=2"])
scenario = happviz.load(day, changes)
activity = scenario.households[0].activities[0]
assert (activity.quiet, activity.warm_up, activity.backup, scenario.noise_cost) == ((60, 90), 10, "home", 2)

for file in ("day.toml", "day.xlsx", "tables"):
    happviz.save(scenario, file)
    assert happviz.load(file) == scenario
cells = to_tables(scenario)["activities"][0]
assert (cells["quiet_first"], cells["quiet_last"], cells["warm_up"]) == ("8:00", "8:30", "10 min")

columns = {column["name"]: column for table in editor_columns().values() for column in table}
assert (columns["quiet_last"]["hint"], columns["quiet_last"]["rules"]) == ("Latest quiet time", "everyday")
assert (columns["noise_cost"]["blank"], columns["backup"]["choices"]) == ("0.5", "place")

for path, typed, value in (("a.quiet_last", "9:00", 120), ("a.warm_up", "1 h", 60), ("noise_cost", "1.5", 1.5)):
    varied = find_input(scenario, path)[1]
    assert varied.value(varied.set(scenario, varied.read(scenario, typed))) == value
    with pytest.raises(happviz.InputError, match="needs everyday rules"):
        find_input(happviz.load(day | {"rules": "paper"}), path)

for path, value in changes.items():
    with pytest.raises(happviz.InputError, match=path.split(".")[-1] + " needs everyday rules"):
        happviz.load(day | {"rules": "paper"}, {path: value})
with pytest.raises(happviz.InputError, match='backup = "shp" is not a place'):
    happviz.load(day, {"a.backup": "shp"})
assert "in quiet, 8 is read as step 8" in happviz.load(day, {"a.quiet": [8, 9]}).notes[0]
"""


def test_a_line_in_the_model_gives_a_key_its_formats_columns_paths_sweeps_and_checks(tmp_path):
    package = shutil.copytree(Path(happviz.__file__).parent, tmp_path / "happviz")
    model = package / "scenario" / "model.py"
    text = model.read_text(encoding="utf-8")
    text = text.replace("\n\nclass Household(", NEW_ACTIVITY_KEYS + "\n\nclass Household(")
    model.write_text(text.replace("    network: Network", NEW_SETTING + "    network: Network"), encoding="utf-8")
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    run = subprocess.run(
        [sys.executable, "-c", USE_THEM], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr


def test_a_warning_goes_only_when_its_own_cell_is_set():
    bare = [{"name": name, "at": "shop", "start": [8, 9]} for name in ("a", "b")]
    scenario = tiny(bare, day_start="7:00")
    assert [note[:12] for note in scenario.notes] == ['Activity "a"', 'Activity "b"']
    changed = happviz.load(scenario, {"a.start": ["7:08", "7:09"], "b.duration": 1})
    assert changed.notes == scenario.notes[1:]
