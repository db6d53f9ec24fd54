"""The bound of subsets.py under everyday rules, where a passenger's time counts and anyone may fetch them.

Why it is a bound: in any day, some set of the activities is done by passengers. A traveller then calls at each of those
places within its drop-off's window, so the routes with those calls, and no pick-ups, cost no more than the travellers
do. The passengers pay besides for rides that, put end to end, go round all those places. The least of that sum over all
sets is the bound. Few sets are near enough to home to be worth trying.
"""

from itertools import pairwise, permutations

from happviz.runtime.deadline import Deadline
from happviz.solvers.routing.problem import HOME, RoutingProblem
from happviz.solvers.routing.subsets import BestRoutes, best_routes

_MOST_SETS = 400
_MOST_IN_A_SET = 6


def best_routes_with_lifts(problem: RoutingProblem, to_beat: float, deadline: Deadline) -> BestRoutes | None:
    """As `best_routes`, under either rules. Under everyday rules the routes are the best with no lift."""
    drop_offs = {stop.activity: stop for stop in problem.stops if stop.kind == "drop_off"}
    if problem.lifts.one_driver_all_day or not drop_offs:
        return best_routes(problem, to_beat, deadline)
    calls = {activity: stop._replace(kind="own", passengers=0) for activity, stop in drop_offs.items()}
    own = [stop for stop in problem.stops if stop.kind == "own"]

    def routes(lifted: tuple[int, ...], limit: float) -> BestRoutes | None:
        stops = [calls[stop.activity] if stop.activity in lifted else stop for stop in own]
        return best_routes(problem._replace(stops=stops), limit, deadline)

    def least_ride(lifted: tuple[int, ...]) -> float:
        orders = permutations(calls[activity].place for activity in lifted)
        steps = min(sum(problem.times[a][b] for a, b in pairwise((HOME, *order, HOME))) for order in orders)
        return problem.lifts.passenger_cost * steps

    # A call is no longer than the stop that it replaces, so the routes with all calls bound those of every set.
    if not (unaided := routes((), to_beat)) or not (loosest := routes(tuple(calls), to_beat)):
        return None
    bound = unaided.bound
    sets: list[tuple[int, ...]] = [(activity,) for activity in calls]
    for lifted in sets:
        if len(sets) > _MOST_SETS or len(lifted) > _MOST_IN_A_SET:
            return BestRoutes(loosest.bound, unaided.stops)
        ride = least_ride(lifted)
        if loosest.bound + ride < bound:  # otherwise no larger set can win either, since its ride is no shorter
            bound = min(bound, (routes(lifted, bound - ride) or loosest).bound + ride)
            sets += [(*lifted, activity) for activity in calls if activity > lifted[-1]]
    return BestRoutes(bound, unaided.stops)
