"""What a crew's search looks up again and again: its stops, the trips between them, and when each goal expires."""

from typing import NamedTuple

from happviz.runtime.deadline import Deadline
from happviz.scenario.model import Scenario
from happviz.solvers.paper.duties import Duties
from happviz.solvers.paper.travel import TravelTables
from happviz.spacetime.crews import Crew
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


class IndexedCrew:
    """Places are indices into `trips`, `homeward` and `least` (the least time from one to another)."""

    def __init__(
        self, scenario: Scenario, tables: TravelTables, crew: Crew, duties: Duties, deadline: Deadline
    ) -> None:
        self.crew, self.duties = crew, duties
        self.waiting, self.travel = scenario.waiting_cost, scenario.travel_cost
        self.back_by = crew.home_by - crew.park_time
        self.budget = NEVER if crew.budget is None else crew.budget
        names = list(dict.fromkeys([crew.home, *[p for task in crew.tasks for p in (task.place, task.pickup_at)]]))
        index = {name: i for i, name in enumerate(names)}
        limited = crew.budget is not None
        self.trips = [tables.trips(name, names, crew.home, limited, deadline) for name in names]
        self.least = least = [[trips[0][0] if trips else NEVER for trips in row] for row in self.trips]
        if not tables.roads.plain:  # the tables leave out what is better done by way of home
            self.least = least = [
                [min(time, row[HOME] + least[HOME][j]) for j, time in enumerate(row)] for row in least
            ]
        if tables.roads.zones:  # a stop at a zone opens a way through it
            for via, onward in enumerate(least):
                for row in least:
                    row[:] = [min(time, row[via] + more) for time, more in zip(row, onward, strict=True)]
        self.rests = bool(self.waiting) or crew.home in tables.roads.zones  # else calling at home gains nothing
        loops = tables.loops(crew.home, limited, deadline) if self.waiting else []
        self.homeward = [*[row[HOME] for row in self.trips], loops, []]
        self.trips += [self.trips[HOME]] * 2
        self.prices = prices = dict(duties.prices)
        self.riders = {name: (bit, duties.required & ~left) for name, bit, left in duties.riders}
        self.all_riders = sum([bit for bit, _ in self.riders.values()])

        def stop(number: int, move: Move, price: float, last: int, stay: int = 0) -> Stop:
            place = index[move.head]
            last = min(last, self.back_by - least[place][HOME] - move.time)
            return Stop(number, place, move.first, last, move.time, move.not_before, move.cost + price, stay, move)

        self.begins: list[
            tuple[int, int, int, Stop]
        ] = []  # (goal, the passenger's bit, their own required goals, stop)
        self.pick_ups: dict[int, Stop] = {}
        self.rider_of: dict[int, int] = {}
        goals = 0
        for number, task in enumerate(crew.tasks):
            move, price = stop_move(scenario, task), prices.get(task.goal, 0.0)
            goals |= task.goal
            if task.own:
                self.begins.append((task.goal, 0, 0, stop(number, move, price, move.last)))
                continue
            back = stop_move(scenario, task, True)
            pick_up = self.pick_ups[number] = stop(number, back, 0.0, back.last)
            last = min(
                move.last, pick_up.last - max(task.duration, move.time + least[index[task.place]][pick_up.place])
            )
            bit, alone = self.riders[task.person]
            self.rider_of[number] = bit
            if pick_up.first <= pick_up.last:
                self.begins.append(
                    (task.goal, bit, alone, stop(number, move, price, last, task.duration * task.duration_binds))
                )
        self.boarded: dict[int, tuple[int, int]] = {}
        self.expiry: dict[int, tuple[list[int], list[int]]] = {}
        self.goals = goals

    def expiry_at(self, place: int) -> tuple[list[int], list[int]]:
        """Steps and masks such that masks[bisect_left(steps, t)] holds the goals out of reach from a place at t."""
        latest: dict[int, int] = {}
        least = self.least[place]
        for goal, _, _, stop in self.begins:
            step = stop.last - least[stop.place]
            if stop.first <= stop.last and step > latest.get(goal, -1):
                latest[goal] = step
        steps, masks = [], [self.goals & ~sum(latest)]
        for step, goal in sorted(zip(latest.values(), latest, strict=True)):
            steps.append(step)
            masks.append(masks[-1] | goal)
        self.expiry[place] = steps, masks
        return steps, masks

    def with_riders(self, closed: int) -> tuple[int, int]:
        """What must be met and what must be kept, given who has boarded."""
        if (found := self.boarded.get(closed & self.all_riders)) is None:
            must, keep, riders, required, _ = self.duties
            for _, bit, left in riders:
                if closed & bit:
                    must, keep = must | (required & ~left), keep & (left | required | self.all_riders)
            found = self.boarded[closed & self.all_riders] = must, keep
        return found
