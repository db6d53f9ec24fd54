"""A lower bound for days too wide for each person's outlook: every goal pays for the cheapest way to its place."""

import math

from happviz.solvers.everyday.configuration import Scene, Stage
from happviz.solvers.everyday.indexed_household import each, members
from happviz.solvers.everyday.timing import Timing


class PlainBound:
    """Call `of` for each state."""

    def __init__(self, stage: Stage) -> None:
        self.stage, self.cast = stage, stage.cast
        self._into = [  # for each person and place
            [
                min(
                    [
                        math.inf,
                        *(c for t in (ways.free, ways.driving) for a, row in enumerate(t) if a != b for _, c in row[b]),
                    ]
                )
                for b in range(len(self.cast.places))
            ]
            for ways in stage.ways
        ]
        self._goals = list(dict.fromkeys(errand.goal for errand in self.cast.errands))

    def of(self, scene: Scene, timing: Timing, still_open: int) -> tuple[float, int]:
        """The bound, and the open activities that are still within someone's reach."""
        cost, clocks, pulls, _, _ = timing
        key = scene.reach(clocks, still_open)
        rest, still_open = scene.memo.get(key) or scene.memo.setdefault(key, self._rest(scene, *key))
        units, steps = [pull[0] for pull in pulls], 0
        for away, (_, _, clock) in zip(scene.away, scene.stands, strict=True):
            if away:
                step = clocks[clock]
                for index, (_, cap, at) in enumerate(pulls):
                    if units[index] and at[clock] + cap > step:
                        units[index], step = units[index] - 1, at[clock]
                        break
                steps += step
        steps -= sum([left * pull[1] for left, pull in zip(units, pulls, strict=True)])
        return cost + rest + self.cast.waiting * steps, still_open

    def regret(self, p: int, here: int, there: int) -> float:
        """Nothing is known about it."""
        return 0.0

    def _rest(self, scene: Scene, still_open: int, *reach: int) -> tuple[float, int]:
        cast = self.cast
        if (left := cast.within(still_open, reach)) is None:
            return math.inf, 0
        pending = left | sum([1 << a for a, _ in scene.doors])

        def net(a: int) -> float:
            errand = cast.errands[a]
            sharing = (pending & cast.at_place[errand.place]).bit_count()
            costs = [
                errand.walk_in + (0 if errand.place in (0, scene.places[p]) else self._into[p][errand.place] / sharing)
                for p in members(errand.who)
            ]
            return (sum(costs) if errand.together else min(costs)) - errand.benefit

        rest = sum(into[0] for into, place in zip(self._into, scene.places, strict=True) if place)
        rest += sum(net(a) for a, _ in scene.doors)
        for goal in self._goals:
            if goal & left:
                rest += min([*map(net, each(goal & left)), math.inf if goal & cast.required else 0.0])
        return rest, left
