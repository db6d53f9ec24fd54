"""One person's best rest of the day, if a vehicle or a lift were there whenever they wanted one.

It is a dynamic program backward from the end of the day, over where the person is and what they may still do.
A label (cost, free, latest) says: ready at any step t up to `latest`, the rest costs `cost` + waiting_cost *
max(t, `free`), counted as in timing.py. At home, where waiting is free, it costs `cost`.
"""

from happviz.solvers.everyday.indexed_household import each
from happviz.solvers.everyday.state import DRIVING, FREE, HOME, RIDING
from happviz.solvers.everyday.timing import NEVER
from happviz.solvers.everyday.travel_bounds import Ways

Label = tuple[float, int, int]
_MOST_KNOWN = 25_000


class TooWideError(Exception):
    """There are so many choices that looking ahead would take longer than it saves."""


class Outlook:
    """`benefits` and `required` are what is booked to this person of each activity."""

    def __init__(self, ways: Ways, benefits: list[float], required: int) -> None:
        self.cast, self.person, self.benefits, self.required = ways.cast, ways.person, benefits, required
        self.ways = {FREE: ways.free, RIDING: ways.riding, DRIVING: ways.driving}
        self.tour_cost = min(self.person.drives.values(), default=0.0)
        self.worth_driving = any(
            not any(other[0] <= time and other[1] <= cost for other in free)
            for row, free_row in zip(ways.driving, ways.free, strict=True)
            for cell, free in zip(row, free_row, strict=True)
            for time, cost in cell
        )
        errands = self.cast.errands
        self._after = {a: ways.in_reach(errands[a].place, errands[a].out) for a in each(self.person.errands)}
        self._calls = {errands[a].place for a in each(self.cast.for_riders[ways.p])}
        self._asked = 0
        self._known: dict[tuple[int, int, int], list[Label]] = {}
        self._doors: dict[tuple[int, bool, int], list[Label]] = {}

    def labels(self, kind: int, place: int, todo: int) -> list[Label]:
        """The rest of the day from a place."""
        if (found := self._known.get((kind, place, todo))) is None:
            self._asked += 1
            if self._asked > _MOST_KNOWN:
                raise TooWideError
            if not self._asked & 127:
                self.cast.deadline.check("looking ahead")
            found = self._at_home(todo) if kind == HOME else self._away(kind, place, todo)
            self._known[kind, place, todo] = found
        return found

    def setting_out(self, todo: int) -> list[Label]:
        """The rest of the day for a driver who has just left home, perhaps only to take or fetch someone."""
        if (found := self._known.get((-1, 0, todo))) is None:
            found = self.labels(DRIVING, 0, todo) + [
                (cost + price, max(0, free - time), latest - time)
                for place in self._calls
                for cost, free, latest in self.labels(DRIVING, place, todo)
                for time, price in self.ways[DRIVING][0][place]
            ]
            found = self._known[-1, 0, todo] = self._best(found)
        return found

    def _at_home(self, todo: int) -> list[Label]:
        depart = self.person.depart
        found = [] if todo & self.required else [(0.0, 0, NEVER)]
        found += [(cost, 0, latest) for cost, _, latest in self.labels(FREE, 0, todo) if latest >= depart]
        if self.worth_driving:
            found += [
                (c + self.tour_cost, 0, latest) for c, _, latest in self.labels(DRIVING, 0, todo) if latest >= depart
            ]
        for a in each(todo & self.cast.at_place[0]):
            found += self.door(a, False, todo)
        return self._best(found)

    def _away(self, kind: int, place: int, todo: int) -> list[Label]:
        ways, errands, found = self.ways[kind][place], self.cast.errands, []
        for a in each(todo & ~self.cast.at_place[0]):
            if there := ways[errands[a].place]:
                for cost, free, latest in self.door(a, kind == DRIVING, todo):
                    for time, price in there:
                        if latest >= time:
                            found.append((cost + price, free - time if free > time else 0, latest - time))
        if place and ways[0]:
            for cost, _, latest in self.labels(HOME, 0, todo):
                due = min(latest, self.person.home_by)
                found += [(cost + price, 0, due - time) for time, price in ways[0] if due >= time]
        return self._best(found)

    def door(self, a: int, driving: bool, todo: int) -> list[Label]:
        """The rest of the day for someone on the node of an activity, who begins it next."""
        if (found := self._doors.get((a, driving, todo))) is not None:
            return found
        errand, waiting, found = self.cast.errands[a], self.cast.waiting, []
        place, _, _, goal, opens, closes, lasts, out = errand[:8]
        rest = todo & ~goal
        left = rest & self._after[a]
        lost = rest & ~left & self.required
        if not lost or all(left & self.cast.errands[b].goal for b in each(lost)):
            price = errand.walk_in - self.benefits[a]
            for cost, free, latest in self.labels(HOME if not place else DRIVING if driving else FREE, place, left):
                if latest < out:
                    continue
                last = min(latest - lasts, closes)
                if not place:
                    found.append((cost + price, 0, last))
                    continue
                if out - lasts > opens:  # an early start fills the time until it may end
                    found.append((cost + price + waiting * max(0, free - out), opens, last))
                if last > out - lasts or out - lasts == opens:
                    free = max(free, out) - lasts
                    found.append((cost + price + waiting * max(0, free - last), min(free, last), last))
        found = self._doors[a, driving, todo] = self._best(found)
        return found

    def _best(self, labels: list[Label]) -> list[Label]:
        if len(labels) < 2:
            return labels
        labels.sort()
        waiting, kept = self.cast.waiting, labels[:1]
        for label in labels:
            cost, free, latest = label
            early = cost + waiting * free + 1e-9
            for other_cost, other_free, other_latest in kept:
                if other_latest >= latest and other_cost + waiting * other_free <= early:
                    break
            else:
                kept.append(label)
        return kept
