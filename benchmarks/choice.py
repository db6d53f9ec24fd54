"""The table of patterns, and estimating from it. Times are CPU seconds, with nothing kept from the run before.

Targets: example A in 5 ms; a weekday with four optional activities in twice one solve; one driver with 12 optional
errands in 2 s; `estimate` on the example town in 2 s, and ten times the households in about ten times that.
"""

import random
import statistics
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import happviz
from benchmarks.measure import cold
from happviz.analysis.patterns import forget_patterns, pattern_table
from happviz.formats.observed import read_observed
from happviz.runtime.deadline import Deadline

CASES = Path(__file__).parents[1] / "tests/cases"


def cpu_seconds(call: Callable[[], Any], repeats: int = 1) -> float:
    return cold(lambda: (forget_patterns(), call()), repeats, time.process_time)


def table_seconds(scenario: happviz.Scenario, repeats: int = 1) -> float:
    seconds = cpu_seconds(lambda: pattern_table(scenario, 0, Deadline()), repeats)
    assert pattern_table(scenario, 0, Deadline()).proven
    return seconds


def errands(rules: str, width: int | None, count: int = 12) -> happviz.Scenario:
    """One driver's optional errands on a grid of 25 places, in a 12-hour day, with windows of some `width` or none."""
    dice = random.Random(count)
    places = [(x, y) for x in range(5) for y in range(5)]
    links = [
        {"from": f"{x} {y}", "to": f"{x + dx} {y + dy}", "time": dice.randint(2, 8)}
        for x, y in places
        for dx, dy in ((1, 0), (0, 1))
        if (x + dx, y + dy) in places
    ]
    activities = []
    for number, (x, y) in enumerate(dice.sample(places[1:], count)):
        errand = {"name": f"e{number}", "at": f"{x} {y}", "duration": dice.choice([10, 15, 20, 30]), "required": False}
        window = {"start": [first := dice.randint(0, 660 - width), first + width]} if width else {}
        activities.append(errand | window | {"benefit": dice.randint(5, 30)})
    driver = {"vehicles": [{"name": "car"}], "people": [{"name": "driver", "drives": ["car"]}]}
    household = {"name": "h", "home": "0 0", "activities": activities, **driver}
    return happviz.load({"rules": rules, "horizon": 720, "links": links, "households": [household]})


def estimate_seconds(copies: int) -> float:
    """On the example town with so many copies of each household. Each has its own hours, so copies share no table."""
    town = happviz.load(CASES / "choice/town.toml")
    done = read_observed(CASES / "choice/observed.csv", town)
    households, observed = [], {}
    for copy in range(copies):
        for household in town.households:
            people = tuple(each.model_copy(update={"depart": (0, town.horizon - copy)}) for each in household.people)
            households.append(household.model_copy(update={"name": f"{household.name} {copy}", "people": people}))
            observed[households[-1].name] = done.get(household.name, ())
    larger = town.model_copy(update={"households": tuple(households)})
    return cpu_seconds(lambda: happviz.estimate(larger, observed))


def main() -> None:
    print(f"example A: {1000 * table_seconds(happviz.load('case_a'), 21):.1f} ms", flush=True)
    for rules in ("paper", "everyday"):
        for width in (None, 240, 60):
            windows = f"windows of {width} minutes" if width else "no windows"
            print(f"12 errands, {rules} rules, {windows}: {table_seconds(errands(rules, width)):.2f} s", flush=True)
    town = cpu_seconds(lambda: happviz.estimate(CASES / "choice/town.toml", CASES / "choice/observed.csv"))
    once, tenfold = estimate_seconds(1), estimate_seconds(10)
    print(f"estimate on the town, with reading: {town:.2f} s; ten times the households: {tenfold / once:.1f} times")
    ratios = []
    for path in sorted((CASES / "weekdays").glob("*.toml"))[1:]:  # the first has no feasible day
        scenario = happviz.load(path)
        table, solve = table_seconds(scenario), cpu_seconds(lambda scenario=scenario: happviz.solve(scenario))
        ratios.append(table / solve)
        print(f"{path.stem}: {table:.2f} s, {table / solve:.1f} times one solve", flush=True)
    print(f"weekdays: {statistics.median(ratios):.1f} times one solve at the median")


if __name__ == "__main__":
    main()
