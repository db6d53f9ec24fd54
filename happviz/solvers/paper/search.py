"""One crew's best tours, by dynamic programming from stop to stop.

A state is (`closed`, `away`): the goals met or no longer of interest together with the passengers who have boarded,
and the tasks whose passenger is waiting to be picked up. Only states that are reached are created. Each stop raises
2 * (bits in `closed`) - (tasks `away`), so states are taken in layers of that number and none is expanded too early.

Every order of stops is tried, with every trip of the travel tables between them. A partial tour is dropped only if

1. another one in its state and place dominates it (labels.py), or
2. even at the least travel times it cannot meet a goal that it must, fetch a passenger, or get home.

States also merge: a goal that is out of reach and matters to no other crew (duties.py) counts as closed, as if it had
been met. Either way the tour cannot meet it later, and any benefit is in the label's cost already.
"""

from bisect import bisect_left
from collections.abc import Iterator
from heapq import nsmallest

from happviz.runtime.deadline import Deadline
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Scenario
from happviz.solvers.paper.duties import Duties
from happviz.solvers.paper.indexed_crew import FRESH, HOME, NEVER, RESTED, IndexedCrew, Stop
from happviz.solvers.paper.labels import COST, EARLIEST, Label, Stays, insert
from happviz.solvers.paper.travel import EPSILON, TravelTables
from happviz.spacetime.crews import Crew

MAX_LABELS = 800_000  # about 300 MB
_WORK_IN_A_STEP = 600  # about a millisecond. Trying a label is one unit of work
_WORK_OF_A_STATE = 10
_WORK_WITH_LEAST_STAYS = 3  # of trying a label while a passenger is away

State = tuple[int, tuple[int, ...]]
Labels = dict[int, list[Label]]  # of one state, by place
Layer = dict[State, Labels]


class CrewSearch:
    """Run it once. `beam` keeps only so many states in each layer, which is quick but no longer exact."""

    def __init__(
        self, scenario: Scenario, tables: TravelTables, crew: Crew, duties: Duties, deadline: Deadline, beam: int = 0
    ) -> None:
        self.indexed = IndexedCrew(scenario, tables, crew, duties, deadline)
        self.deadline, self.beam = deadline, beam
        self.layers: dict[int, Layer] = {}
        self.best: dict[int, Label] = {}
        self.labels = self.states = self.work = 0

    def run(self) -> dict[int, Label]:
        """The cheapest tour for each set of the goals and passengers to keep. Its cost lacks only the vehicle's."""
        for _ in self.steps():
            pass
        return self.best

    def steps(self) -> Iterator[None]:
        """Fill in `best`, with a pause after each step of work."""
        crew, paused_at = self.indexed.crew, 0
        first, last = crew.depart[0] + crew.leave_time, crew.depart[1] + crew.leave_time
        base = (crew.leave_time + crew.park_time) * self.indexed.travel
        start: Label = (first, 0.0, base, (), base, 0, last, 0, (), None, None, 0)
        self.layers[0] = {(0, ()): {FRESH: [start]}}
        while self.layers:
            layer = self.layers.pop(min(self.layers))
            if self.beam and len(layer) > self.beam:
                layer = dict(nsmallest(self.beam, layer.items(), key=self._promise))
            for (closed, away), places in layer.items():
                self.states += 1
                self.work += _WORK_OF_A_STATE
                if self.states % 64 == 0:
                    self._check_limits()
                need = self.indexed.obligations(closed).must & ~closed
                self._go_home(closed, away, need, places)
                self._make_stops(closed, away, need, places)
                while self.work >= paused_at + _WORK_IN_A_STEP:
                    paused_at += _WORK_IN_A_STEP
                    yield None

    def _promise(self, item: tuple[State, Labels]) -> float:
        """Cheap and early is promising: time not yet spent is counted at the cost of travel."""
        (_, places), rate = item, self.indexed.travel
        return min(label[COST] + rate * label[EARLIEST] / 2 for labels in places.values() for label in labels)

    def _check_limits(self) -> None:
        self.deadline.check(f"{self.indexed.crew.driver}: {self.states:,} states, {self.labels:,} labels")
        if self.labels > MAX_LABELS:
            raise LimitError(f"{self.indexed.crew.driver}'s day needs over {MAX_LABELS:,} labels.")

    def _go_home(self, closed: int, away: tuple[int, ...], need: int, places: Labels) -> None:
        """End the tour if nothing is left to do, and add the labels that rest at home. Both settle S (labels.py)."""
        waiting, back_by, budget = self.indexed.waiting, self.indexed.back_by, self.indexed.budget
        finished = not (need or away)
        if not (self.indexed.rests or finished):
            return
        rested: list[Label] = []
        key = closed & self.indexed.obligations(closed).keep
        due = self._due(HOME, away)
        for place, labels in places.items():
            for trip in self.indexed.homeward[place]:
                time, price, opens, closes, steps, _ = trip
                for label in labels:
                    earliest, _, _, _, base, rigid, latest, driven, ready, _, _, _ = label
                    earliest, driven = max(earliest, opens), driven + steps
                    if earliest > closes or earliest + time > due or driven > budget:
                        continue
                    leave, home = min(latest, earliest - rigid), earliest + time
                    for step, fixed in self._settlements(ready, leave, home) if ready else ((leave, ()),):
                        cost = base + price + waiting * (earliest - step)
                        net, extra = cost - waiting * back_by, self._extra(driven, cost, fixed)
                        new = (home, net, cost, extra, cost, 0, back_by, driven, fixed, label, trip, step)
                        held = self.best.get(key)
                        if finished and place != FRESH and (held is None or cost < held[COST] - EPSILON):
                            self.best[key] = new
                        if self.indexed.rests:
                            insert(rested, new)
        if rested:
            places[RESTED] = rested
            self.labels += len(rested)

    def _due(self, place: int, away: tuple[int, ...]) -> int:
        """The last step at a place from which the car can still get home, and to each pick-up, in time."""
        least = self.indexed.least[place]
        due = self.indexed.back_by - least[HOME]
        for task in away:
            due = min(due, self.indexed.pick_ups[task].last - least[self.indexed.pick_ups[task].place])
        return due

    def _settlements(self, ready: Stays, leave: int, home: int) -> Iterator[tuple[int, Stays]]:
        """Each S worth settling on when the car is back at step `home`, with the stays that follow from it.

        Any S after `leave` only brings the car home later. An earlier one costs waiting, but has passengers ready
        sooner, down to the S at which each is ready at their `at`. Where waiting is free, that S beats all others.
        """
        ways = [self.indexed.least[HOME][self.indexed.pick_ups[task].place] for task, _, _ in ready]
        stays = [(task, max(at, home + way), after, way) for (task, at, after), way in zip(ready, ways, strict=True)]
        soonest = min(leave, *[at - after for _, at, after, _ in stays])
        for step in range(soonest, leave + 1) if self.indexed.waiting else (soonest,):
            yield step, tuple([(task, max(at, step + after), way) for task, at, after, way in stays])

    def _tightened(self, ready: Stays, place: int, earliest: int, rigid: int, latest: int) -> tuple[Stays, int]:
        """The least stays after a stop, and the latest S that they leave: -1 if one cannot be met.

        Nobody is fetched before the car can get there, so `at` and `after` may rise to that; and since S <= latest,
        `after` may rise to at - latest. Neither forbids any pick-up, and both let more labels be dominated.
        """
        least, stays = self.indexed.least[place], []
        for task, at, after in ready:
            pick_up = self.indexed.pick_ups[task]
            latest = min(latest, pick_up.last - after) if at <= pick_up.last else -1
            at = max(at, earliest + least[pick_up.place])
            stays.append((task, at, max(after, rigid + least[pick_up.place], at - latest)))
        return tuple(stays), latest

    def _extra(self, driven: int, base: float, ready: Stays) -> tuple[float, ...]:
        """What dominance compares besides time and cost."""
        extra: list[float] = [driven] if self.indexed.budget < NEVER else []
        for _, at, after in ready:
            extra += (at, base + self.indexed.waiting * after)
        return tuple(extra)

    def _make_stops(self, closed: int, away: tuple[int, ...], need: int, places: Labels) -> None:
        """Extend a state's labels by each stop that it allows."""
        busy = 0
        for task in away:
            busy |= self.indexed.rider_of[task]
            self._extend(
                places,
                self.indexed.pick_ups[task],
                closed,
                tuple([other for other in away if other != task]),
                need,
                0.0,
            )
        full = (closed & self.indexed.all_riders).bit_count() >= self.indexed.crew.seats
        soonest = min([label[EARLIEST] for labels in places.values() for label in labels])
        for beginning in self.indexed.beginnings:
            if beginning.goal & closed or beginning.rider & busy or beginning.stop.last < soonest:
                continue
            goal, closes, rider, then_needed, stop = beginning
            if not rider:
                self._extend(places, stop, closed | closes, away, need & ~goal, 0.0)
            elif rider & closed or not full:
                boarding_price = 0.0 if rider & closed else self.indexed.prices.get(rider, 0.0)
                now_away, now_closed = tuple(sorted((*away, stop.task))), closed | closes | rider
                self._extend(places, stop, now_closed, now_away, (need | then_needed) & ~now_closed, boarding_price)

    def _extend(
        self, places: Labels, stop: Stop, closed: int, away: tuple[int, ...], need: int, boarding_price: float
    ) -> None:
        """Travel to a stop and make it. The labels that survive go to the state (`closed`, `away`).

        `need` are the goals that must still be met after it. `boarding_price` is a new passenger's multiplier.
        """
        task, target, first, last, lasts, not_before, price, stay, move = stop
        indexed = self.indexed
        expiry = indexed.expiry.get(target) or indexed.expiry_at(target)
        steps, expired = expiry.steps, expiry.goals
        soonest = first + lasts if first + lasts > not_before else not_before
        if expired[bisect_left(steps, soonest)] & need:
            return
        due = self._due(target, away)
        if soonest > due:
            return
        if last > due - lasts:
            last = due - lasts
        waiting, budget, layers = indexed.waiting, indexed.budget, self.layers
        work_of_a_label = _WORK_WITH_LEAST_STAYS if away or move.kind == "pick_up" else 1
        forget = indexed.goals & ~indexed.obligations(closed).keep
        for place, labels in places.items():
            for trip in indexed.trips[place][target]:
                time, cost, opens, closes, more, _ = trip
                if closes > last - time:
                    closes = last - time
                for label in labels:
                    if label[EARLIEST] > closes or opens > closes:
                        continue
                    earliest, _, _, _, base, rigid, latest, driven, ready, _, _, _ = label
                    earliest = (earliest if earliest > opens else opens) + time
                    if earliest < first:
                        earliest = first
                    if latest > closes - rigid:
                        latest = closes - rigid
                    rigid += time
                    if ready:
                        for other, at, after in ready:
                            if other == task:
                                earliest, rigid = max(earliest, at), max(rigid, after)
                                latest = min(latest, last - rigid)
                                ready = tuple([each for each in ready if each != (other, at, after)])
                    driven += more
                    if earliest > last or driven > budget:
                        continue
                    if stay:
                        fetched = max(earliest + stay, indexed.pick_ups[task].first)
                        ready = tuple(sorted((*ready, (task, fetched, rigid + stay))))
                    earliest = earliest + lasts if earliest + lasts > not_before else not_before
                    gone = expired[bisect_left(steps, earliest)]
                    if gone & need:
                        continue
                    rigid += lasts
                    if ready:
                        ready, latest = self._tightened(ready, target, earliest, rigid, latest)
                        if latest < 0:
                            continue
                    base += cost + price + boarding_price - waiting * (time + lasts)
                    net = base - waiting * latest
                    least = base + waiting * (earliest - latest if earliest - latest > rigid else rigid)
                    extra = self._extra(driven, base, ready) if ready or budget < NEVER else ()
                    new = (earliest, net, least, extra, base, rigid, latest, driven, ready, label, trip, move)
                    after_stop = closed | (gone & forget)
                    depth = 2 * after_stop.bit_count() - len(away)
                    layer = layers.get(depth) or layers.setdefault(depth, {})
                    there = layer.get((after_stop, away))
                    if there is None:
                        layer[after_stop, away] = {target: [new]}
                    elif target not in there:
                        there[target] = [new]
                    elif not insert(there[target], new):
                        continue
                    self.labels += 1
            self.work += 1 + work_of_a_label * len(labels) * len(indexed.trips[place][target])
            if len(labels) > 30:
                self._check_limits()
