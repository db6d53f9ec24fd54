"""How one scenario's inputs differ from another's, in words."""

from collections import Counter

from happviz.analysis.titles import title_of
from happviz.formats.resolve import portable
from happviz.formats.scenarios.columns import COLUMNS, label_for
from happviz.formats.scenarios.sentences import Cells, write_sentence
from happviz.formats.scenarios.tables import to_tables
from happviz.scenario.model import Scenario
from happviz.scenario.schema import TABLES

MOST_DIFFERENCES = 20
_NO_INPUTS = ("format", "author", "answer", "household", "from", "to")
_NOT_IN_SENTENCES = ("prefer_first", "prefer_last", "early_cost", "late_cost")
_ORDER = ("activities", "people", "vehicles", "households", "settings", "modes", "lines", "links", "nodes")


def _rows(scenario: Scenario, several: bool) -> dict[tuple[str, str], Cells]:
    """Each row by its table and a name that survives reordering. Where a place is drawn matters only on streets."""
    found: dict[tuple[str, str], Cells] = {}
    seen: Counter[tuple[str, str]] = Counter()
    unread = _NO_INPUTS if scenario.network else (*_NO_INPUTS, "x", "y")
    for table, rows in to_tables(portable(scenario)).items():
        for row in rows:
            name = "" if table == "settings" else row.get("name", "")
            if table == "links":
                one_way = row.get("two_way") == "no"
                name = " to ".join([row["from"], row["to"]] if one_way else sorted([row["from"], row["to"]]))
                name += f" by {row['mode']}" if "mode" in row else ""
            name += f" of {row['household']}" if several and "household" in row else ""
            seen[table, name] += 1
            cells = {key: value for key, value in row.items() if key not in unread}
            if table != "nodes" or len(cells) > 1:
                found[table, f"{name} ({seen[table, name]})" if seen[table, name] > 1 else name] = cells
    return found


def differences(before: Scenario, after: Scenario, titled: bool = False) -> list[str]:
    """A phrase for each row that differs, such as "activity workout: benefit 12 → 2". Author and answer don't count.

    Activities go by their names, as for a file, or are `titled` for reading.
    """
    several = max(len(before.households), len(after.households)) > 1
    old, new = _rows(before, several), _rows(after, several)
    said = []
    for table, name in sorted(old | new, key=lambda key: _ORDER.index(key[0])):
        was, now = old.get((table, name)), new.get((table, name))
        shown = title_of(before if now is None else after, name) if titled and table == "activities" else name
        what = "settings" if table == "settings" else f"{TABLES[table].row_word} {shown}"
        if now is None:
            said.append(f"{what} is removed")
        elif was is None:
            cells = [f"{label_for(key)} {value}" for key, value in now.items() if key not in ("name", "mode")]
            if table == "activities":
                untold = [f"{label_for(key)} {now[key]}" for key in _NOT_IN_SENTENCES if key in now]
                cells = [write_sentence(now, new["settings", ""]), *untold]
            about = ", ".join(cells)
            said.append(f"{what} is added: {about}" if about else f"{what} is added")
        elif changed := [_change(table, key, was, now) for key in was | now if was.get(key) != now.get(key)]:
            said.append(f"{what}: {', '.join(changed)}")
    return said


def first_differences(before: Scenario, after: Scenario) -> list[str]:
    """As many differences as a comparison has room for, and how many more there are. It is never empty."""
    said = differences(before, after, titled=True)
    if (more := len(said) - MOST_DIFFERENCES) > 0:
        said[MOST_DIFFERENCES:] = [f"and {more} more difference{'s' if more > 1 else ''}"]
    return said or ["The inputs are the same."]


def _change(table: str, key: str, was: Cells, now: Cells) -> str:
    if key in ("question", "description"):
        return f"the {key} is {'reworded' if key in was and key in now else 'added' if key in now else 'removed'}"
    blank = COLUMNS[table][key].blank or "none"
    return f"{label_for(key)} {was.get(key, blank)} → {now.get(key, blank)}"
