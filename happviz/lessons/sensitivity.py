"""The controls of the sensitivity lesson."""

from happviz.analysis.benefits import BenefitMap, benefit_key, margin, useful_range
from happviz.analysis.restrict import all_activities
from happviz.analysis.sensitivity import Sensitivity, vary
from happviz.analysis.varied_input import find_input
from happviz.figures.plan_map import plan_map
from happviz.runtime.deadline import Deadline
from happviz.scenario.edit import path_of
from happviz.scenario.model import Scenario
from happviz.scenario.result import Result
from happviz.widgets.editor import Editor
from happviz.widgets.plot import Plot

_SWEEP_REACH = 30  # steps to either side of the present value
_MOST_LINKS_LISTED = 40


def _paths(scenario: Scenario, *keys: str) -> list[str]:
    rows = list(all_activities(scenario))[:60]
    return [path_of(scenario, ("households", h, "activities", i, key)) for h, i in rows for key in keys]


def benefits(scenario: Scenario) -> list[str]:
    """The path of each benefit."""
    return _paths(scenario, "benefit")


def _everyday(scenario: Scenario) -> list[str]:
    if not scenario.everyday:
        return []
    lines = dict.fromkeys(link.mode for link in scenario.listed_links if link.mode)
    vehicles = [("households", 0, "vehicles", v, "running_cost") for v in range(len(scenario.households[0].vehicles))]
    paths = [f"{mode}.{key}" for mode in lines for key in ("fare", "every")]
    return [
        *paths,
        *(f"{mode}.cost" for mode in scenario.mode_names),
        *(path_of(scenario, where) for where in vehicles),
    ]


def other_inputs(scenario: Scenario) -> list[str]:
    """The paths of durations, windows, link times, and the prices and headways."""
    starts = [path + end for path in _paths(scenario, "start") for end in ("", "_first", "_last")]
    links = [path_of(scenario, ("links", i, "time")) for i in range(min(len(scenario.links), _MOST_LINKS_LISTED))]
    return [
        *_paths(scenario, "duration"),
        *starts,
        *_paths(scenario, "end"),
        *links,
        "waiting_cost",
        *_everyday(scenario),
    ]


def curve_around(result: Result, path: str | None, deadline: Deadline) -> Sensitivity | None:
    """The curve of an input over a range that holds its present value and, for a benefit, its break point."""
    if path is None:
        return None
    scenario, varied = find_input(result.scenario, path)
    now = varied.value(scenario) or 0
    if varied.key == "benefit":
        threshold = (
            margin(result, benefit_key(scenario, path), deadline).threshold if result.status == "optimal" else None
        )
        return vary(scenario, path, *useful_range(now, threshold or 0), deadline)
    least, most = varied.limits(scenario)
    if varied.is_price:
        wide = 20 if varied.key in ("fare", "vehicle_cost") else 2
        return vary(scenario, path, least, min(most, max(2 * now, wide * scenario.travel_cost, 1)), deadline)
    return vary(
        scenario,
        path,
        max(least, min(now, scenario.horizon) - _SWEEP_REACH),
        min(scenario.horizon, now + _SWEEP_REACH),
        deadline,
    )


class ClickableMap:
    """The two-benefit map. A click loads that point into the editor."""

    def __init__(self, editor: Editor) -> None:
        self.plot = Plot(self._load)
        self._editor = editor
        self._map: BenefitMap | None = None

    def show(self, found: BenefitMap | None) -> None:
        """Draw a map, if there is one."""
        self._map = found
        self.plot.show_if(plan_map, found)

    def _load(self, x: float, y: float) -> None:
        if self._map and not self._editor.problems:
            values = (round(2 * x) / 2, round(2 * y) / 2)
            self._editor.offer_changes(dict(zip(self._map.paths, values, strict=True)))
