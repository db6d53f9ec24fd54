"""The difference between two results, in words."""

from happviz.scenario.plan import amount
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


def describe_change(before: Result, after: Result) -> str:
    """Such as "p1 now does a4. Cost 24 to 23."."""
    if after.cost is None:
        return after.headline
    if before.cost is None:
        return "Now there is a feasible day." if before.status == "infeasible" else ""
    old, new, old_roles = _performers(before), _performers(after), _roles(before)
    said = [f"{who} now {role}." for (h, who), role in _roles(after).items() if old_roles.get((h, who), role) != role]
    said += [f"{person} now does {key[1]}." for key, person in new.items() if old.get(key) != person]
    said += [f"{key[1]} is dropped." for key in old if key not in new]
    if len(said) > _MOST_SENTENCES:
        said[_MOST_SENTENCES - 1 :] = [f"{len(said) - _MOST_SENTENCES + 1} more changes."]
    same = amount(before.cost) == amount(after.cost)
    cost = f"The cost stays {amount(after.cost)}." if same else f"Cost {amount(before.cost)} to {amount(after.cost)}."
    return " ".join([*(said or ["The same people do the same things."]), cost])
