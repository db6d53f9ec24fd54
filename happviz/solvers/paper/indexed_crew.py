"""What a crew's search looks up again and again: its stops, the trips between them, and when each goal expires."""

from typing import NamedTuple

from happviz.runtime.deadline import Deadline
from happviz.scenario.model import Scenario
from happviz.solvers.paper.duties import Duties
from happviz.solvers.paper.travel import TravelTables, Trip
from happviz.spacetime.crews import Crew, union
from happviz.spacetime.moves import Move, stop_move

HOME, RESTED, FRESH = 0, -1, -2  # indices of places: the home node after a stop, waiting free, and not yet under way
NEVER = 1 << 40


class Stop(NamedTuple):
    """A Move with its task and place as indices, and its window cut to what leaves time to get home."""

    task: int
    place: int
    first: int
    last: int
    time: int
    not_before: int
    cost: float
    stay: int  # of a drop-off whose least stay may bind
    move: Move


class Beginning(NamedTuple):
    """The stop that meets a goal: the driver's own activity, or a passenger's drop-off."""

    goal: int
    closes: int  # the goal, with the activity's mark if it has one
    rider: int  # the passenger's bit, or 0
    then_needed: int  # the required goals that no other car can meet once that passenger has boarded
    stop: Stop


class Expiry(NamedTuple):
    """For a car that is free at some place at step t, the goals out of reach are goals[bisect_left(steps, t)]."""

    steps: list[int]
    goals: list[int]


class Obligations(NamedTuple):
    """`Duties.must` and `Duties.keep`, once some passengers have boarded."""

    must: int
    keep: int


class IndexedCrew:
    """A crew with its places and tasks as numbers.

    `trips[a][b]` are the trips from one place to another, `least[a][b]` is a time that no way between them beats, and
    `homeward[a]` are the trips after which waiting at home is free.

    The windows of the stops are cut by `least`: a stop must leave time to get home, and a drop-off must leave time
    for the stay and for the way to the pick-up. No feasible tour stops outside them.
    """

    def __init__(
        self, scenario: Scenario, tables: TravelTables, crew: Crew, duties: Duties, deadline: Deadline
    ) -> None:
        self.crew, self.duties = crew, duties
        self.waiting, self.travel = scenario.waiting_cost, scenario.travel_cost
        self.back_by = crew.home_by - crew.park_time
        self.budget = NEVER if crew.budget is None else crew.budget
        names = list(dict.fromkeys([crew.home, *[p for task in crew.tasks for p in (task.place, task.pickup_at)]]))
        self._index = {name: number for number, name in enumerate(names)}
        has_budget = crew.budget is not None
        self.trips = [tables.trips(name, names, crew.home, has_budget, deadline) for name in names]
        self.least = _least_times(self.trips, tables)
        # A call at home, with no stop there, can only make waiting free or open a way through a zone.
        self.rests = bool(self.waiting) or crew.home in tables.roads.zones
        loops = tables.loops(crew.home, has_budget, deadline) if self.waiting else []
        self.homeward = [*[row[HOME] for row in self.trips], loops, []]  # the last two are FRESH and RESTED
        self.trips += [self.trips[HOME], self.trips[HOME]]
        self.prices = dict(duties.prices)
        self.all_riders = union([rider.bit for rider in duties.riders])
        self.goals = union([task.goal for task in crew.tasks])
        self.beginnings: list[Beginning] = []
        self.pick_ups: dict[int, Stop] = {}
        self.rider_of: dict[int, int] = {}
        self._add_stops(scenario)
        self._obligations: dict[int, Obligations] = {}
        self.expiry: dict[int, Expiry] = {}

    def _add_stops(self, scenario: Scenario) -> None:
        riders = {rider.name: rider for rider in self.duties.riders}
        marks = dict(self.duties.marks)
        for number, task in enumerate(self.crew.tasks):
            move, price = stop_move(scenario, task), self.prices.get(task.goal, 0.0)
            closes = task.goal | marks.get(task.activity, 0)
            if task.own:
                self.beginnings.append(Beginning(task.goal, closes, 0, 0, self._stop(number, move, price, move.last)))
                continue
            back, rider = stop_move(scenario, task, pick_up=True), riders[task.person]
            pick_up = self.pick_ups[number] = self._stop(number, back, 0.0, back.last)
            self.rider_of[number] = rider.bit
            if pick_up.first <= pick_up.last:
                between = max(task.duration, move.time + self.least[self._index[task.place]][pick_up.place])
                stay = task.duration if task.duration_binds else 0
                drop_off = self._stop(number, move, price, min(move.last, pick_up.last - between), stay)
                then_needed = self.duties.required & ~rider.met_elsewhere
                self.beginnings.append(Beginning(task.goal, closes, rider.bit, then_needed, drop_off))

    def _stop(self, task: int, move: Move, price: float, last: int, stay: int = 0) -> Stop:
        place = self._index[move.head]
        last = min(last, self.back_by - self.least[place][HOME] - move.time)
        return Stop(task, place, move.first, last, move.time, move.not_before, move.cost + price, stay, move)

    def expiry_at(self, place: int) -> Expiry:
        """When each goal passes out of reach: when even `least` gets to none of its stops before the window closes."""
        latest: dict[int, int] = {}
        least = self.least[place]
        for goal, _, _, _, stop in self.beginnings:
            step = stop.last - least[stop.place]
            if stop.first <= stop.last and step > latest.get(goal, -1):
                latest[goal] = step
        steps, expired = [], [self.goals & ~sum(latest)]
        for step, goal in sorted(zip(latest.values(), latest, strict=True)):
            steps.append(step)
            expired.append(expired[-1] | goal)
        expiry = self.expiry[place] = Expiry(steps, expired)
        return expiry

    def obligations(self, closed: int) -> Obligations:
        """The two rules of duties.py again, now that the passengers in `closed` can be in no other car."""
        aboard = closed & self.all_riders
        if (found := self._obligations.get(aboard)) is None:
            must, keep, riders, required, _, told_apart, _ = self.duties
            for rider in riders:
                if aboard & rider.bit:
                    must |= required & ~rider.met_elsewhere
                    keep &= rider.met_elsewhere | required | self.all_riders
            found = self._obligations[aboard] = Obligations(must, keep | told_apart)
        return found


def _least_times(trips: list[list[list[Trip]]], tables: TravelTables) -> list[list[int]]:
    """For each two places, a time that no way between them beats, whatever stops it makes.

    The shortest trip in the tables is not always that. They leave out a trip that is better made by way of home, and
    no trip passes through a zone, though a car that stops there may go on.
    """
    least = [[each[0].time if each else NEVER for each in row] for row in trips]
    if not tables.roads.plain:
        least = [[min(time, row[HOME] + least[HOME][to]) for to, time in enumerate(row)] for row in least]
    if tables.roads.zones:
        for via, onward in enumerate(least):
            for row in least:
                row[:] = [min(time, row[via] + more) for time, more in zip(row, onward, strict=True)]
    return least
