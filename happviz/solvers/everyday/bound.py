"""A lower bound on every day that begins with some state: each person's outlook, with shared goals dealt out best."""

import math
from operator import add

from happviz.solvers.everyday.configuration import Scene, Stage
from happviz.solvers.everyday.indexed_household import members
from happviz.solvers.everyday.person_bound import Outlook, TooWideError
from happviz.solvers.everyday.state import AT_DOOR, DRIVER_AT_DOOR, DRIVING, HOME
from happviz.solvers.everyday.timing import Timing

_MOST_DEALT = 9, 6  # activities that two people share, and that more do
_Share = tuple[int, bool, dict[object, list[float]], tuple[int, int, int, int, int]]


class OutlookBound:
    """Call `of` for each state."""

    def __init__(self, stage: Stage) -> None:
        self.stage, self.cast = stage, stage.cast
        cast, size = self.cast, len(stage.cast.people)
        benefits, self.leads = [[0.0] * len(cast.errands) for _ in range(size)], [0] * size
        for a, errand in enumerate(cast.errands):  # a joint activity is split evenly, or in a group booked to one
            who = members(errand.who)
            split = errand.together and errand.goal == 1 << a
            for p in who[:1] if errand.together and not split else who:
                benefits[p][a] = errand.benefit / (len(who) if split else 1)
                self.leads[p] |= 1 << a
        goals = dict.fromkeys(errand.goal for errand in cast.errands)
        self.shared = [
            g for g in goals if sum(bool(g & own) for own in self.leads) > 1 and (g & g - 1 or not g & cast.joint)
        ]
        self.outlooks = [Outlook(stage.ways[p], benefits[p], cast.required & self.leads[p]) for p in range(size)]
        self._regrets: dict[tuple[int, int, int], float] = {}
        self._values: dict[object, dict[object, list[float]]] = {}

    def of(self, scene: Scene, timing: Timing, still_open: int) -> tuple[float, int]:
        """The bound, and the open activities that are still within someone's reach."""
        cost, clocks, pulls, _, _ = timing
        key = scene.reach(clocks, still_open)
        still_open, shares = scene.memo.get(key) or scene.memo.setdefault(key, self._shares(scene, *key))
        if shares is None:
            return math.inf, 0
        units, tables = [pull[0] for pull in pulls], []
        for clock, away, known, stand in shares:
            when = step = clocks[clock]
            if away and units:  # each person who is away may gain from one pull
                for index, (_, cap, at) in enumerate(pulls):
                    if units[index] and at[clock] + cap > step:
                        units[index] -= 1
                        when = step, at[clock], cap
                        break
            values = known.get(when) or known.setdefault(when, self._table(stand, when))
            if stand[4]:
                tables.append((stand[4], values))
            else:
                cost += values[0]
        for left, pull in zip(units, pulls, strict=True):
            cost -= self.cast.waiting * left * pull[1]
        if len(tables) == 2:  # both were offered the same goals
            return cost + min(map(add, tables[0][1], reversed(tables[1][1]))), still_open
        return (cost + self._dealt(tables) if tables else cost), still_open

    def regret(self, p: int, here: int, there: int) -> float:
        """How much dearer a person's own trips are than what their outlook counts on. Time saved may be waited away."""
        if (found := self._regrets.get((p, here, there))) is None:
            own, ways = self.cast.people[p].own or [], self.stage.ways[p].free[here][there]
            waiting, idle = self.cast.waiting, self.cast.waiting * bool(here and there)
            found = self._regrets[p, here, there] = min(
                max(
                    trip.price + waiting * trip.lead - cost - idle * (trip.lead - time)
                    for time, cost in ways
                    if time <= trip.lead
                )
                for trip in own[here][there]
            )
        return found

    def _shares(self, scene: Scene, still_open: int, *reach: int) -> tuple[int, list[_Share] | None]:
        """What stays open, and for each person what they may do and which of it others may do instead."""
        cast = self.cast
        if (left := cast.within(still_open, reach)) is None:
            return 0, None
        todo, offers = [left & own for own in reach], [0] * len(reach)
        for a, people in scene.doors:
            for p in members(cast.errands[a].who & ~people) if cast.errands[a].together else ():
                if not reach[p] >> a & 1:
                    return 0, None
                todo[p] |= 1 << a
        for goal in self.shared:
            if goal & left and len(able := [p for p, own in enumerate(todo) if own & goal & self.leads[p]]) > 1:
                for p in able:
                    offers[p] |= goal
        sharers = sum(map(bool, offers))
        if sharers and max(map(int.bit_count, offers)) > _MOST_DEALT[sharers > 2]:
            raise TooWideError
        shares = []
        for p, (kind, place, clock) in enumerate(scene.stands):
            stand = p, kind, place, todo[p], offers[p]
            shares.append((clock, scene.away[p], self._values.setdefault(stand, {}), stand))
        return left, shares

    def _parts(self, offered: int) -> list[int]:
        """Each part of some goals, in an order whose reverse gives the rest of each."""
        parts = [0]
        for goal in self.shared:
            if goal & offered:
                parts += [part | goal for part in parts]
        return parts

    def _table(self, stand: tuple[int, int, int, int, int], when: int | tuple[int, int, int]) -> list[float]:
        """A person's value for each part of the shared goals that they are offered."""
        p, kind, place, todo, offered = stand
        step, at, cap = (when, 0, 0) if isinstance(when, int) else when
        outlook, waiting, values = self.outlooks[p], self.cast.waiting, []
        at_home = kind == HOME or (kind >= AT_DOOR and not self.cast.errands[place].place)
        for part in self._parts(offered):
            own, best = todo & ~(offered & ~part & self.leads[p]), math.inf
            if kind >= AT_DOOR:
                labels = outlook.door(place, kind == DRIVER_AT_DOOR, own)
            else:
                labels = outlook.setting_out(own) if kind == DRIVING and not place else outlook.labels(kind, place, own)
            for cost, free, latest in labels:
                if latest >= step:
                    if not at_home:
                        pulled = cap if cap < latest - at else latest - at
                        cost += waiting * (max(step, at + pulled, free) - pulled)
                    if cost < best:
                        best = cost
            values.append(best)
        return values

    def _dealt(self, tables: list[tuple[int, list[float]]]) -> float:
        """The least sum over all ways to give each offered goal to one person."""
        best, everything = {0: 0.0}, 0
        for offered, values in tables[:-1]:
            merged: dict[int, float] = {}
            for part, more in zip(self._parts(offered), values, strict=True):
                for taken, cost in best.items() if more < math.inf else ():
                    if not taken & part and cost + more < merged.get(taken | part, math.inf):
                        merged[taken | part] = cost + more
            best, everything = merged, everything | offered
        last, everything = dict(zip(self._parts(tables[-1][0]), tables[-1][1], strict=True)), everything | tables[-1][0]
        return min([cost + last.get(everything & ~taken, math.inf) for taken, cost in best.items()], default=math.inf)
