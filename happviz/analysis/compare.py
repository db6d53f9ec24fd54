"""The difference between two results, in words."""

from itertools import chain

from happviz.analysis.same_plan import why_the_same
from happviz.analysis.titles import title_of
from happviz.formats.scenarios.tables import to_tables
from happviz.scenario.plan import COST_PARTS, amount
from happviz.scenario.result import Result
from happviz.scenario.words import about, activity_titles, listing, roles, ways_of_travel

_MOST_SENTENCES = 6


def _performers(result: Result) -> dict[tuple[str, str], str]:
    return {(plan.name, name): listing(who) for plan in result.households for name, who in plan.participants.items()}


def _roles(result: Result) -> dict[tuple[str, str], str]:
    pairs = zip(result.scenario.households, result.households, strict=False)
    return {(plan.name, name): role for household, plan in pairs for name, role in roles(household, plan).items()}


def _ways(result: Result) -> dict[tuple[str, str], list[str]]:
    pairs = zip(result.scenario.households, result.households, strict=False)
    return {(plan.name, name): ways for each, plan in pairs for name, ways in ways_of_travel(each, plan).items()}


def _change_of_ways(old: list[str], new: list[str]) -> list[str]:
    """What is new in someone's ways of travel, such as "no longer walks". A way that they keep is not named."""
    added, dropped = [way for way in new if way not in old], [way for way in old if way not in new]
    if added == new:
        return [f"now {listing(new) or 'stays home'}."] if old or new else []
    said = [f"now also {listing(added)}."] if added else []
    return [*said, f"no longer {listing(dropped, 'or')}."] if dropped else said


def _title(result: Result, household: str, activity: str) -> str:
    return title_of(result.scenario, f"{household}.{activity}" if len(result.households) > 1 else activity)


def describe_change(before: Result, after: Result, with_cost: bool = True) -> str:
    """Such as "p1 now does swim (a4). Cost 24 to 23.". If nobody does anything else, it says why."""
    if after.cost is None:
        return after.headline
    if before.cost is None:
        return "Now there is a feasible day." if before.status == "infeasible" else ""

    def named(household: str, name: str) -> str:
        return f"{household}.{name}" if len(after.households) > 1 else name

    old, new, old_ways = _performers(before), _performers(after), _ways(before)
    joint = {(plan.name, name) for plan in after.households for name, who in plan.participants.items() if who[1:]}
    titles = {each.name: activity_titles(each, after.scenario.description) for each in after.scenario.households}
    said = [
        about(named(h, who), "now do" if (h, name) in joint else "now does") + f" {titles[h][name]}."
        for (h, name), who in new.items()
        if old.get((h, name)) != who
    ]
    said += [f"{_title(before, *key)} is dropped." for key in old if key not in new]
    said += [
        about(named(h, who), words)
        for (h, who), ways in _ways(after).items()
        for words in _change_of_ways(old_ways.get((h, who), ways), ways)
    ]
    if len(said) > _MOST_SENTENCES:
        said[_MOST_SENTENCES - 1 :] = [f"{len(said) - _MOST_SENTENCES + 1} more changes."]
    same = amount(before.cost) == amount(after.cost)
    cost = f"The cost stays {amount(after.cost)}." if same else f"Cost {amount(before.cost)} to {amount(after.cost)}."
    said = said or ["The same people do the same things.", *why_the_same(before, after)]
    return " ".join([*said, cost] if with_cost else said)


def _link_name(row: dict[str, str]) -> str:
    return f"{row['from']}-{row['to']}" + (f" by {row['mode']}" if "mode" in row else "")


def _cells(result: Result) -> dict[str, str]:
    """Every input that is set, by a name that survives the insertion of rows."""
    cells: dict[str, str] = {}
    for table, rows in to_tables(result.scenario).items():
        for row in rows:
            owner = f"{row['household']}." if "household" in row and len(result.scenario.households) > 1 else ""
            name = "" if table == "settings" else owner + (row.get("name") or _link_name(row)) + "."
            cells |= {
                name + key: value
                for key, value in row.items()
                if key not in ("household", "x", "y", "from", "to", "description")
                and (key != "name" or table == "settings")
            }
    return cells


def _outcome(result: Result) -> dict[str, str]:
    if result.cost is None:
        return {"cost": result.headline}
    tours = [payer.breakdown for plan in result.households for payer in plan.payers.values()]
    facts = {"cost": amount(result.cost)} | {
        f"of which {part}": amount(sum(t.get(part, 0) for t in tours))
        for part in dict.fromkeys(chain(COST_PARTS, *tours))
    }
    several = len(result.households) > 1
    done = {(h.name, a.name): "left out" for h in result.scenario.households for a in h.activities}
    done |= {key: f"done by {person}" for key, person in _performers(result).items()}
    facts |= {f"{h}.{name}" if several else name: role for (h, name), role in _roles(result).items()}
    return facts | {_title(result, *key): words for key, words in done.items()}


def side_by_side(before: Result, after: Result) -> list[dict[str, str]]:
    """The two outcomes, and each input that differs."""
    rows = []
    for kind, old, new in (("outcome", _outcome(before), _outcome(after)), ("input", _cells(before), _cells(after))):
        for name in old | new:
            if kind == "outcome" or old.get(name) != new.get(name):
                rows.append({"kind": kind, "what": name, "kept": old.get(name, "-"), "now": new.get(name, "-")})
    return rows
