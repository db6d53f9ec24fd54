"""The routing problem inside a household's day, under either set of rules.

A *mover* is someone who can get about unaided. Each activity away from home is a stop on some mover's route: their own,
or a drop-off and a pick-up. Trips are as fast and as cheap as they ever are, and what ties people to vehicles is left
out. So every day gives routes that cost no more, and the best routes bound the best day.
"""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

from happviz.runtime.deadline import Deadline
from happviz.scenario.model import Activity, Household, Scenario
from happviz.solvers.everyday.cast import Cast
from happviz.solvers.paper.travel import tables_for
from happviz.spacetime.crews import union

_MOST_IN_SUBSETS = 18  # activities; each one more doubles the time
Matrix = list[list[float]]  # infinite where there is no way


class Stop(NamedTuple):
    """Begun on the node at a step t from `opens` to `closes`, it ends there at max(t + `lasts`, `out`).

    `movers` and `riders` are masks of the people who may make it and who may be carried to it.
    """

    activity: int
    kind: Literal["own", "drop_off", "pick_up"]
    place: int
    opens: int
    closes: int
    lasts: int
    out: int
    cost: float
    movers: int
    riders: int = 0


class Mover(NamedTuple):
    """When someone can be on the home node, what going out at all costs them, and their most seats."""

    person: int
    first: int
    last: int
    cost: float
    seats: int


class Visit(NamedTuple):
    """A stop that is to begin between two steps, for the person who does its activity."""

    stop: Stop
    first: int
    last: int
    person: int


class Routing(NamedTuple):
    """Place 0 is home. Each goal is (activities, required). Activities `at_home` need no route, and have a cost.

    Between two stops, each step beyond `unhurried` costs `waiting` or more. A passenger pays `rider_cost` a step on the
    road. `lifts` masks each person's drivers, and `durations` are the least times from drop-off to pick-up.
    """

    everyday: bool
    times: Matrix
    costs: Matrix
    unhurried: Matrix
    waiting: float
    rider_cost: float
    stops: list[Stop]
    movers: list[Mover]
    most_routes: int
    goals: list[tuple[list[int], bool]]
    at_home: dict[int, float]
    lifts: list[int]
    durations: list[int]

    @property
    def wide(self) -> int:
        """A window of more steps than this hardly orders the day."""
        return max(mover.last for mover in self.movers) // 4

    @property
    def open_choices(self) -> int:
        """The activities that several movers may do, or that may begin at almost any time."""
        wide = self.wide
        return sum(s.kind == "own" and (s.movers.bit_count() > 1 or s.closes - s.opens > wide) for s in self.stops)

    @property
    def suits_subsets(self) -> bool:
        """Whether the movers are alike, any of them may make any stop, and each goal is one activity at one place."""
        everyone, stops = union(1 << mover.person for mover in self.movers), self.stops
        stopping, riders = {stop.activity for stop in stops}, union(stop.riders for stop in stops).bit_count()
        return (
            0 < len(stopping) == len({(stop.activity, stop.place) for stop in stops}) <= _MOST_IN_SUBSETS
            and self.most_routes in (1, 2)
            and len({mover[1:4] for mover in self.movers}) == 1
            and all(stop.movers == everyone for stop in stops)
            and all(len(group) == 1 or not stopping.intersection(group) for group, _ in self.goals)
            and (stopping == {stop.activity for stop in stops if stop.kind == "own"} if self.everyday else riders <= 2)
        )

    @property
    def plain_bound(self) -> float:
        """A bound that needs no search: each goal costs what its stop does, with no travel."""
        costs = [*self.at_home.items(), *((stop.activity, stop.cost) for stop in self.stops if stop.kind != "pick_up")]
        return sum(min([math.inf if need else 0.0, *(c for a, c in costs if a in group)]) for group, need in self.goals)


def _closed(matrix: Matrix) -> Matrix:
    for via, onward in enumerate(matrix):
        for row in matrix:
            if (first := row[via]) < math.inf:
                row[:] = [own if own < first + more else first + more for own, more in zip(row, onward, strict=True)]
    return matrix


def _least(cells: Sequence[Sequence[Sequence[tuple[int, float]]]], side: int) -> Matrix:
    return [
        [0 if a == b else min([way[side] for way in ways], default=math.inf) for b, ways in enumerate(row)]
        for a, row in enumerate(cells)
    ]


def _paper_trips(scenario: Scenario, places: list[str], deadline: Deadline) -> tuple[Matrix, Matrix, Matrix]:
    tables = tables_for(scenario)
    cells = [
        [[trip[:2] for trip in trips] for trips in tables.trips(a, places, places[0], False, deadline)] for a in places
    ]
    times, costs = _least(cells, 0), _least(cells, 1)
    if not tables.roads.plain or tables.roads.zones:
        times, costs = _closed(times), _closed(costs)
    return times, costs, times


def _everyday_trips(cast: Cast, rides: bool) -> tuple[Matrix, Matrix, Matrix]:
    """Where a mover `rides`, they pay no fare and no running cost."""
    places, waiting = range(len(cast.places)), cast.waiting
    tables = [(person.own, 0.0, True) for person in cast.people if person.own]
    tables += [(car.trips, car.rate + car.running * (not rides), not rides) for car in cast.cars]

    def least(a_step: float) -> list[list[list[tuple[int, float]]]]:
        return [
            [
                [
                    (t.lead, t.price * pays + (rate + a_step) * t.lead)
                    for trips, rate, pays in tables
                    for t in trips[a][b]
                ]
                for b in places
            ]
            for a in places
        ]

    times, costs, over_waiting = (_closed(_least(least(step), side)) for step, side in ((0, 0), (waiting, 1), (0, 1)))
    unhurried: Matrix = [
        [
            math.ceil((cost - over) / waiting - 1e-9) if waiting and cost < math.inf else 0
            for cost, over in zip(*rows, strict=True)
        ]
        for rows in zip(costs, over_waiting, strict=True)
    ]
    return times, costs, unhurried


def _movers(scenario: Scenario, household: Household) -> list[Mover]:
    found = []
    for p, person in enumerate(household.people):
        cars = [v for v in household.vehicles if v.name in person.drives]
        if cars or person.modes:
            prices = [
                dict(person.vehicle_cost).get(v.name, 0) + (v.leave_time + v.park_time) * scenario.travel_cost
                for v in cars
            ]
            first = scenario.window(person.depart)[0] + min([v.leave_time for v in cars], default=0)
            last = scenario.home_by(person) - min([v.park_time for v in cars], default=0)
            free = person.modes or (scenario.everyday and person.rides_with)
            found.append(Mover(p, first, last, 0.0 if free else min(prices), max([v.seats for v in cars], default=0)))
    return found


def _stops(
    scenario: Scenario, activity: Activity, a: int, places: list[str], own: int, lifts: dict[int, int]
) -> list[Stop]:
    """`own` masks the movers who may do an activity, and `lifts` gives the drivers of each person who may be taken."""
    start, end, access = scenario.window(activity.start), scenario.window(activity.end), scenario.access_time
    walk, place = 2 * access * scenario.travel_cost, places.index(activity.at)
    window = max(0, start[0] - access), min(start[1], end[1] - activity.duration) - access
    stops = [
        Stop(a, "own", place, *window, activity.duration + 2 * access, end[0] + access, walk - activity.benefit, own)
    ]
    if lifts:  # under the paper's rules the car goes to the door, and under everyday rules the passenger alone
        shift, lasts, fetching = (access, 0, 0.0) if scenario.everyday else (-access, 2 * access, walk)
        back = max(0, max(end[0], start[0] + activity.duration) + shift), end[1] + shift
        people = union(lifts.values()), union(1 << p for p in lifts)
        stops.append(Stop(a, "drop_off", place, *window, lasts, 0, walk - activity.benefit, *people))
        stops.append(
            Stop(a, "pick_up", places.index(activity.pickup_at or activity.at), *back, lasts, 0, fetching, *people)
        )
    return stops[not own :]


def routing_of(scenario: Scenario, household: Household, deadline: Deadline) -> Routing | None:
    """None where routes have no one home."""
    if not household.one_home:
        return None
    activities, people, everyday = household.activities, household.people, scenario.everyday
    places = [household.home, *(a.at for a in activities), *(a.pickup_at for a in activities if a.pickup_at)]
    places, movers = list(dict.fromkeys(places)), _movers(scenario, household)
    able = union(1 << mover.person for mover in movers)
    # Under everyday rules a mover's activities lie on their own route, however they get there.
    lifts = [
        union(1 << q for q, other in enumerate(people) if other.drives and other.name in p.rides_with) for p in people
    ]
    if everyday:
        rides = any(lifts[mover.person] for mover in movers)
        times, costs, unhurried = _everyday_trips(Cast(scenario, household, deadline), rides)
        lifts = [0 if able >> p & 1 else drivers for p, drivers in enumerate(lifts)]
        waits = not any(a.together and a.at != household.home for a in activities)  # only its first person has the stop
    else:
        times, costs, unhurried = _paper_trips(scenario, places, deadline)
        waits = scenario.travel_cost >= scenario.waiting_cost and all(link.cost is None for link in scenario.links)
    stops, at_home = [], {}
    goals: dict[object, list[int]] = {}
    for a, activity in enumerate(activities):
        goals.setdefault(activity.group or a, []).append(a)
        who = [p for p, person in enumerate(people) if person.name in household.who(activity)]
        who = who[:1] if activity.together else who
        if everyday and activity.at == household.home:
            at_home[a] = -activity.benefit
            continue
        ways = _stops(
            scenario, activity, a, places, union(1 << p for p in who) & able, {p: lifts[p] for p in who if lifts[p]}
        )
        lost = {
            s.kind == "own" for s in ways if s.opens > s.closes or times[0][s.place] + times[s.place][0] == math.inf
        }
        stops += [stop for stop in ways if (stop.kind == "own") not in lost]
    return Routing(
        everyday=everyday,
        times=times,
        costs=costs,
        unhurried=unhurried,
        waiting=scenario.waiting_cost * waits,
        rider_cost=min([scenario.mode(v.mode).cost or 0.0 for v in household.vehicles], default=0.0) * everyday,
        stops=stops,
        movers=movers,
        most_routes=len(movers) if everyday else min(len(movers), len(household.vehicles)),
        goals=[(group, any(activities[a].required for a in group)) for group in goals.values()],
        at_home=at_home,
        lifts=lifts,
        durations=[a.duration + 2 * scenario.access_time * everyday for a in activities],
    )
