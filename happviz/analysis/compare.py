"""The difference between two results, in words."""

from itertools import chain

from happviz.formats.scenarios.tables import to_tables
from happviz.scenario.plan import COST_PARTS, amount
from happviz.scenario.result import Result
from happviz.scenario.words import about, listing, roles

_MOST_SENTENCES = 6


def _performers(result: Result) -> dict[tuple[str, str], str]:
    return {(plan.name, name): listing(who) for plan in result.households for name, who in plan.participants.items()}


def _roles(result: Result) -> dict[tuple[str, str], str]:
    pairs = zip(result.scenario.households, result.households, strict=False)
    return {(plan.name, name): role for household, plan in pairs for name, role in roles(household, plan).items()}


def describe_change(before: Result, after: Result, with_cost: bool = True) -> str:
    """Such as "p1 now does a4. Cost 24 to 23."."""
    if after.cost is None:
        return after.headline
    if before.cost is None:
        return "Now there is a feasible day." if before.status == "infeasible" else ""

    def named(household: str, name: str) -> str:
        return f"{household}.{name}" if len(after.households) > 1 else name

    old, new, old_roles = _performers(before), _performers(after), _roles(before)
    said = [
        about(named(h, who), f"now {role}.")
        for (h, who), role in _roles(after).items()
        if old_roles.get((h, who), role) != role
    ]
    joint = {(plan.name, name) for plan in after.households for name, who in plan.participants.items() if who[1:]}
    said += [
        about(named(key[0], who), "now do" if key in joint else "now does") + f" {key[1]}."
        for key, who in new.items()
        if old.get(key) != who
    ]
    said += [f"{named(*key)} is dropped." for key in old if key not in new]
    if len(said) > _MOST_SENTENCES:
        said[_MOST_SENTENCES - 1 :] = [f"{len(said) - _MOST_SENTENCES + 1} more changes."]
    same = amount(before.cost) == amount(after.cost)
    cost = f"The cost stays {amount(after.cost)}." if same else f"Cost {amount(before.cost)} to {amount(after.cost)}."
    said = said or ["The same people do the same things."]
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
    return facts | {
        f"{h}.{name}" if several else name: words for (h, name), words in (*_roles(result).items(), *done.items())
    }


def side_by_side(before: Result, after: Result) -> list[dict[str, str]]:
    """The two outcomes, and each input that differs."""
    rows = []
    for kind, old, new in (("outcome", _outcome(before), _outcome(after)), ("input", _cells(before), _cells(after))):
        for name in old | new:
            if kind == "outcome" or old.get(name) != new.get(name):
                rows.append({"kind": kind, "what": name, "kept": old.get(name, "-"), "now": new.get(name, "-")})
    return rows
