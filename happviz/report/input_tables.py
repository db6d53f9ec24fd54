"""A scenario's inputs, in the words in which they are typed into the studio."""

from collections.abc import Iterable

from markupsafe import Markup

from happviz.formats.scenarios.columns import COLUMNS, label_for
from happviz.formats.scenarios.sentences import TIMING, Cells, activity_sentences, minute_cost
from happviz.formats.scenarios.tables import to_tables
from happviz.report.html_parts import table_html
from happviz.report.plan_in_words import by_mode
from happviz.scenario.model import Scenario
from happviz.scenario.plan import amount

_ON_TOP = ("format", "name", "description", "question", "author", "answer", "hand_out")
_RULES_WORDS = {"paper": "the paper's rules", "everyday": "everyday rules"}
_PREFER = ("prefer_first", "prefer_last")
MOST_LINKS_TOLD = 20


def _others(row: Cells, told: Iterable[str]) -> str:
    """The cells that no sentence has told."""
    known = {"household", "name", *told}
    return "; ".join(f"{label_for(key)}: {value}" for key, value in row.items() if key not in known)


def _filled(rows: Iterable[Cells]) -> Markup:
    """Rows as a table, without the columns that are empty throughout."""
    records = list(rows)
    return table_html([{key: value for key, value in row.items() if value} for row in records], list(records[0]))


def _preferred(row: Cells) -> str:
    """An activity's preferred time or window, or nothing."""
    ends = dict.fromkeys(row[column] for column in _PREFER if column in row)
    return " to ".join(ends)


def prices(scenario: Scenario) -> str:
    """The day's length, and what its costs and benefits are counted in."""
    clock, settings = scenario.clock, to_tables(scenario)["settings"][0]
    step = "step" if clock.start is None else "minute" if clock.step_seconds == 60 else f"step of {clock.span(1)}"
    told = [*_ON_TOP, "rules", "horizon", "day_start", "step_seconds", "travel_cost", "waiting_cost"]
    said = [
        f"The day runs from {clock.window((0, scenario.horizon))}, under {_RULES_WORDS[scenario.rules]}.",
        f"A {step} of travel costs {amount(scenario.travel_cost)},",
        f"and one of waiting {amount(scenario.waiting_cost)}.",
    ]
    if minute_cost(settings) == 1:
        said.append("A benefit is the minutes of travel that one would give for an activity.")
    if any(activity.prefer for household in scenario.households for activity in household.activities):
        early, late = amount(scenario.early_cost), amount(scenario.late_cost)
        said.append(f"Beginning a {step} before a preferred time costs {early}, and one after it {late}.")
        told += ["early_cost", "late_cost"]
    if rest := _others(settings, told):
        said.append(f"Also, {rest}.")
    if any(link.inferred for link in scenario.links):
        said.append("Inferred link times were worked back from published results.")
    return " ".join(said)


def as_typed(scenario: Scenario) -> list[tuple[str, Markup]]:
    """Titled tables of the activities as sentences, the household, the lines and the first few links."""
    tables, several = to_tables(scenario), len(scenario.households) > 1
    in_sentence = ("who", "at", "required", *TIMING, *_PREFER)
    activities = [
        {"household": row["household"] if several else "", "who": row.get("who", "anyone"), "what": sentence}
        | {"preferred start": _preferred(row)}
        | {"also": _others(row, (*in_sentence, "benefit") if "required" in row else in_sentence)}
        for row, sentence in zip(tables["activities"], activity_sentences(tables), strict=True)
    ]
    members = [
        {
            "household": row.get("household", "") if several else "",
            "name": row["name"],
            "is": kind,
            "with": _others(row, ()),
        }
        for table, kind in (("people", "person"), ("vehicles", "vehicle"), ("modes", "mode"))
        for row in tables[table]
    ]
    members += [
        {"household": row["name"] if several else "", "name": row["home"], "is": "home"} for row in tables["households"]
    ]
    members += [{"name": row["name"], "is": "zone"} for row in tables["nodes"] if "through" in row]
    links = [
        {"from": row["from"], "to": row["to"], "takes": f"{row['time']} {by_mode(row.get('mode'))}"}
        | {"also": _others(row, ("from", "to", "time", "mode"))}
        for row in tables["links"]
    ]
    if len(links) > MOST_LINKS_TOLD:
        links[MOST_LINKS_TOLD:] = [{"from": f"and {len(links) - MOST_LINKS_TOLD} more, in the scenario below"}]
    lines = [
        {"line": row["name"], "stops": row["stops"], "from stop to stop": row["run_times"]}
        | {"also": _others(row, ("stops", "run_times"))}
        for row in tables["lines"]
    ]
    told = (("Activities", activities), ("Travel times", links), ("Lines", lines), ("The household", members))
    return [(title, _filled(rows)) for title, rows in told if rows]


def as_tables(scenario: Scenario) -> list[tuple[str, Markup]]:
    """Every table with its own columns."""
    hidden = ["format", "description", "question", "answer"]
    if len(scenario.households) == 1:
        hidden.append("household")
    return [
        (table.capitalize(), table_html(rows, [column for column in COLUMNS[table] if column not in hidden]))
        for table, rows in to_tables(scenario).items()
        if rows
    ]
