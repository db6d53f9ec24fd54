"""Which inputs of a scenario a page offers to vary, and how far."""

from happviz.analysis.benefits import benefit_key, margin, useful_range
from happviz.analysis.restrict import all_activities
from happviz.analysis.varied_input import find_input
from happviz.runtime.deadline import Deadline
from happviz.scenario.edit import path_of
from happviz.scenario.model import Scenario
from happviz.scenario.result import Result

_SWEEP_REACH = 30  # steps to either side of the present value
_MOST_ACTIVITIES_LISTED = 60
_MOST_LINKS_LISTED = 40


def _activity_paths(scenario: Scenario, *keys: str) -> list[str]:
    """Paths such as "a3.benefit", for these keys of each activity."""
    rows = list(all_activities(scenario))[:_MOST_ACTIVITIES_LISTED]
    return [path_of(scenario, ("households", h, "activities", i, key)) for h, i in rows for key in keys]


def benefits(scenario: Scenario) -> list[str]:
    """The path of each benefit, such as "a3.benefit"."""
    return _activity_paths(scenario, "benefit")


def _mode_paths(scenario: Scenario) -> list[str]:
    """The paths of fares, headways and running costs, which only everyday rules have."""
    if not scenario.everyday:
        return []
    modes = dict.fromkeys(link.mode for link in scenario.listed_links if link.mode)
    vehicles = [("households", 0, "vehicles", v, "running_cost") for v in range(len(scenario.households[0].vehicles))]
    paths = [f"{mode}.{key}" for mode in modes for key in ("fare", "every")]
    for index, line in enumerate(scenario.lines[:_MOST_LINKS_LISTED]):
        keys = ("fare", "every", "first") if line.every else ("fare",)
        paths += [path_of(scenario, ("lines", index, key)) for key in keys]
    return [
        *paths,
        *(f"{mode}.cost" for mode in scenario.mode_names),
        *(path_of(scenario, where) for where in vehicles),
    ]


def _preference_paths(scenario: Scenario) -> list[str]:
    """The paths of the preferred times, and of the costs of being early or late that hold for them."""
    paths = []
    for (h, i), activity in list(all_activities(scenario).items())[:_MOST_ACTIVITIES_LISTED]:
        if activity.prefer:
            row = ("households", h, "activities", i)
            paths.append(path_of(scenario, (*row, "prefer")))
            for key in ("early_cost", "late_cost"):
                paths.append(key if getattr(activity, key) is None else path_of(scenario, (*row, key)))
    return list(dict.fromkeys(paths))


def other_inputs(scenario: Scenario) -> list[str]:
    """The paths of durations, windows, preferred times, link times, and the prices and headways."""
    starts = [path + end for path in _activity_paths(scenario, "start") for end in ("", "_first", "_last")]
    links = [path_of(scenario, ("links", i, "time")) for i in range(min(len(scenario.links), _MOST_LINKS_LISTED))]
    return [
        *_activity_paths(scenario, "duration"),
        *starts,
        *_activity_paths(scenario, "end"),
        *_preference_paths(scenario),
        *links,
        "waiting_cost",
        *_mode_paths(scenario),
    ]


def range_around(result: Result, path: str, deadline: Deadline) -> tuple[float, float]:
    """The lowest and highest value to try for an input. They hold its present value and a benefit's break point."""
    scenario, varied = find_input(result.scenario, path)
    now = varied.value(scenario) or 0
    if varied.key == "benefit":
        threshold = None
        if result.status == "optimal":
            threshold = margin(result, benefit_key(scenario, path), deadline).threshold
        return useful_range(now, threshold or 0)
    least, most = varied.limits(scenario)
    if varied.is_price:
        steps_of_travel = 20 if varied.key in ("fare", "vehicle_cost") else 2  # these two are paid once, not each step
        return least, min(most, max(2 * now, steps_of_travel * scenario.travel_cost, 1))
    return max(least, min(now, scenario.horizon) - _SWEEP_REACH), min(scenario.horizon, now + _SWEEP_REACH)
