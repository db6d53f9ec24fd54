"""Exact sensitivity to benefits.

A benefit is earned once or not at all. So the cost, as a function of one benefit, is the lower of two lines: the best
plan with the activity and the best without. Over two benefits it is the lowest of four planes. Those plans come from
the table of patterns, or from a solve each where that table is not at hand and would take longer.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from happviz.analysis.patterns import PatternTable, benefits_of, result_from, tables_if_no_slower
from happviz.analysis.restrict import ActivityIndex, all_activities, decided, performer, proven
from happviz.analysis.titles import title_of
from happviz.runtime.deadline import Deadline
from happviz.scenario.edit import locate, path_of
from happviz.scenario.errors import InputError
from happviz.scenario.model import Scenario
from happviz.scenario.plan import tidy
from happviz.scenario.result import Result

Corner = tuple[float, float]


class Margin(NamedTuple):
    """Where one benefit changes the plan, and to what. Without a `threshold`, it never does."""

    path: str
    key: ActivityIndex
    benefit: float
    performed: bool
    threshold: float | None
    other: Result | None
    title: str  # what sentences and figures call the activity

    @property
    def name(self) -> str:
        """The activity's name, with its household if that is needed."""
        return self.path.removesuffix(".benefit")

    @property
    def distance(self) -> float:
        """How far the benefit must move."""
        return float("inf") if self.threshold is None else abs(self.threshold - self.benefit)


class Region(NamedTuple):
    """A polygon of the two-benefit map, on which one plan is optimal."""

    corners: list[Corner]
    performed: list[str]
    does: tuple[bool, bool]
    cost_at_zero: float


class BenefitMap(NamedTuple):
    """The optimal plan for every pair of two benefits within their ranges."""

    paths: tuple[str, str]
    ranges: tuple[Corner, Corner]
    here: Corner
    regions: list[Region]
    scenario: Scenario

    def rows(self) -> list[dict[str, object]]:
        """One record for each corner of each region."""
        return [
            {
                "performed": ", ".join(r.performed),
                self.paths[0]: x,
                self.paths[1]: y,
                "cost": tidy(r.cost_at_zero - r.does[0] * x - r.does[1] * y),
            }
            for r in self.regions
            for x, y in r.corners
        ]


def benefit_key(scenario: Scenario, path: str) -> ActivityIndex:
    """The activity whose benefit a path names."""
    location = locate(scenario, path)
    if location[-1] != "benefit":
        raise InputError(f"{path} is not a benefit. Name one as in a3.benefit.")
    return int(location[1]), int(location[3])


def best_deciding(
    scenario: Scenario,
    performed: Mapping[ActivityIndex, bool],
    tables: Sequence[PatternTable] | None,
    deadline: Deadline,
) -> Result | None:
    """The best plan that does and leaves out what `performed` says, or None. Without `tables` it takes a solve."""
    if tables is None:
        return proven(decided(scenario, performed), deadline)
    chosen = {}
    for h in {h for h, _ in performed}:
        household = scenario.households[h]
        by_name = {household.activities[i].name: yes for (own, i), yes in performed.items() if own == h}
        if (pattern := tables[h].best(benefits_of(household), by_name)) is None:
            return None
        chosen[h] = pattern
    result = result_from(scenario, tables, chosen)
    return result if result.households else None


def margin(result: Result, key: ActivityIndex, deadline: Deadline) -> Margin:
    """The best plan that leaves the activity out if it was done, or else does it, gives the exact break point."""
    return _margin(result, key, tables_if_no_slower(result.scenario, 0, deadline), deadline)


def _margin(result: Result, key: ActivityIndex, tables: Sequence[PatternTable] | None, deadline: Deadline) -> Margin:
    scenario = result.scenario
    benefit, performed = all_activities(scenario)[key].benefit, performer(result, scenario, key) is not None
    path = path_of(scenario, ("households", key[0], "activities", key[1], "benefit"))
    title = title_of(scenario, path.removesuffix(".benefit"))
    other = best_deciding(scenario, {key: not performed}, tables, deadline)
    if other is None or other.cost is None or result.cost is None:
        return Margin(path, key, benefit, performed, None, None, title)
    regret = other.cost - result.cost
    threshold = tidy(benefit - regret if performed else benefit + regret)
    return Margin(path, key, benefit, performed, threshold, replace(other, scenario=scenario), title)


def margins(result: Result, deadline: Deadline) -> list[Margin]:
    """Every benefit of an optimal result, nearest to changing the plan first."""
    keys = all_activities(result.scenario) if result.status == "optimal" else {}
    solves = sum(not each.required or each.group is not None for each in keys.values())
    tables = tables_if_no_slower(result.scenario, solves, deadline)
    return sorted((_margin(result, key, tables, deadline) for key in keys), key=lambda each: each.distance)


def margin_rows(ranked: Sequence[Margin], titled: bool = False) -> list[dict[str, object]]:
    """The ranking as records: with the names that paths take, as for a file, or `titled` for reading."""
    return [
        {"activity": m.title if titled else m.name, "benefit": m.benefit, "performed": "yes" if m.performed else "no"}
        | (
            {"plan changes at": "never"}
            if m.other is None
            else {
                "plan changes at": m.threshold,
                "distance": tidy(m.distance),
                "then performed": ", ".join(
                    title_of(m.other.scenario, name) if titled else name for name in m.other.performed
                ),
            }
        )
        for m in ranked
    ]


def _clip(corners: list[Corner], a: float, b: float, c: float) -> list[Corner]:
    """The part of a convex polygon where a x + b y + c <= 0."""
    kept = []
    for p, q in zip(corners, [*corners[1:], *corners[:1]], strict=True):
        at_p, at_q = a * p[0] + b * p[1] + c, a * q[0] + b * q[1] + c
        if at_p <= 0:
            kept.append(p)
        if at_p * at_q < 0:
            share = at_p / (at_p - at_q)
            kept.append((tidy(p[0] + share * (q[0] - p[0])), tidy(p[1] + share * (q[1] - p[1]))))
    return kept


def _area(corners: list[Corner]) -> float:
    return abs(sum(p[0] * q[1] - q[0] * p[1] for p, q in zip(corners, [*corners[1:], *corners[:1]], strict=True))) / 2


def useful_range(*values: float) -> Corner:
    """A round range from 0, or below, that shows all these values with room to spare."""
    return 10.0 * (min(0, *values) * 1.3 // 10), 10.0 * (max(5, *values) * 1.5 // 10 + 1)


def benefit_map(scenario: Scenario, first: str, second: str, deadline: Deadline) -> BenefitMap:
    """The exact map over two benefits, from four plans at most."""
    keys = benefit_key(scenario, first), benefit_key(scenario, second)
    if keys[0] == keys[1]:
        raise InputError("The map needs two different activities.")
    x, y = (all_activities(scenario)[key].benefit for key in keys)
    planes, tables = [], tables_if_no_slower(scenario, 4, deadline)
    for does in product((False, True), (False, True)):
        best = best_deciding(scenario, dict(zip(keys, does, strict=True)), tables, deadline)
        if best and best.cost is not None:
            planes.append(Region([], best.performed, does, best.cost + does[0] * x + does[1] * y))
    steps = [(p.does, q.does, p.cost_at_zero - q.cost_at_zero) for p in planes for q in planes]
    ranges = [
        useful_range(now, *(max(0, d) for p, q, d in steps if p[i] and not q[i] and q[1 - i] == p[1 - i]))
        for i, now in enumerate((x, y))
    ]
    (left, right), (low, high) = ranges
    regions = []
    for plane in planes:
        corners = [(left, low), (right, low), (right, high), (left, high)]
        for rival in planes:
            slopes = (int(theirs) - int(ours) for ours, theirs in zip(plane.does, rival.does, strict=True))
            corners = _clip(corners, next(slopes), next(slopes), plane.cost_at_zero - rival.cost_at_zero)
        if _area(corners) > 1e-9:
            regions.append(plane._replace(corners=corners))
    return BenefitMap((first, second), (ranges[0], ranges[1]), (x, y), regions, scenario)
