"""The difference between two results, in words."""

from happviz.formats.scenarios.tables import to_tables
from happviz.scenario.plan import COST_PARTS, amount
from happviz.scenario.result import Result

_MOST_SENTENCES = 6


def _performers(result: Result) -> dict[tuple[str, str], str]:
    return {(plan.name, name): person for plan in result.households for name, person in plan.performers.items()}


def _roles(result: Result) -> dict[tuple[str, str], str]:
    roles = {(h.name, person.name): "stays home" for h in result.scenario.households for person in h.people}
    for plan in result.households:
        for tour in plan.tours:
            roles[plan.name, tour.driver] = f"drives {tour.vehicle}"
            roles |= {(plan.name, name): f"rides with {tour.driver}" for name in tour.passengers}
    return roles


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
        f"{named(h, who)} now {role}."
        for (h, who), role in _roles(after).items()
        if old_roles.get((h, who), role) != role
    ]
    said += [f"{named(key[0], person)} now does {key[1]}." for key, person in new.items() if old.get(key) != person]
    said += [f"{named(*key)} is dropped." for key in old if key not in new]
    if len(said) > _MOST_SENTENCES:
        said[_MOST_SENTENCES - 1 :] = [f"{len(said) - _MOST_SENTENCES + 1} more changes."]
    same = amount(before.cost) == amount(after.cost)
    cost = f"The cost stays {amount(after.cost)}." if same else f"Cost {amount(before.cost)} to {amount(after.cost)}."
    return " ".join([*(said or ["The same people do the same things."]), *[cost] * with_cost])


def _cells(result: Result) -> dict[str, str]:
    """Every input that is set, by a name that survives the insertion of rows."""
    cells: dict[str, str] = {}
    for table, rows in to_tables(result.scenario).items():
        for row in rows:
            owner = f"{row['household']}." if "household" in row and len(result.scenario.households) > 1 else ""
            name = "" if table == "settings" else owner + (row.get("name") or f"{row['from']}-{row['to']}") + "."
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
    tours = [tour.breakdown for plan in result.households for tour in plan.tours]
    facts = {"cost": amount(result.cost)} | {
        f"of which {part}": amount(sum(t[part] for t in tours)) for part in COST_PARTS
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
