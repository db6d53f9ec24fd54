"""The bound of subsets.py under everyday rules, where a passenger's time counts and anyone may fetch them.

Whichever activities passengers do, they pay at least for a ride round those places, and some mover calls at each. Few
sets of places are near enough to home to be worth that, and each is tried in turn.
"""

from itertools import pairwise, permutations

from happviz.runtime.deadline import Deadline
from happviz.solvers.routing.problem import Routing, Stop, Visit
from happviz.solvers.routing.subsets import best_routes

_MOST_SETS, _MOST_IN_A_SET = 400, 6


def best_with_lifts(problem: Routing, upper: float, deadline: Deadline) -> tuple[float, list[Visit]] | None:
    """As `best_routes`. The routes are the best on which movers do everything themselves."""
    own = [stop for stop in problem.stops if stop.kind == "own"]
    drops = {stop.activity: stop._replace(kind="own", riders=0) for stop in problem.stops if stop.kind == "drop_off"}

    def routes(lifted: tuple[int, ...], limit: float) -> tuple[float, list[Visit]] | None:
        return best_routes(
            problem._replace(stops=[drops[s.activity] if s.activity in lifted else s for s in own]), limit, deadline
        )

    def ride(stops: list[Stop]) -> float:
        orders = permutations(stop.place for stop in stops)
        return problem.rider_cost * min(
            sum(problem.times[a][b] for a, b in pairwise((0, *order, 0))) for order in orders
        )

    if not (unaided := routes((), upper)) or not (loosest := routes(tuple(drops), upper)):
        return None
    bound = unaided[0]
    sets: list[tuple[int, ...]] = [(a,) for a in drops]
    for lifted in sets:
        if len(sets) > _MOST_SETS or len(lifted) > _MOST_IN_A_SET:
            return loosest[0], unaided[1]
        if loosest[0] + (price := ride([drops[a] for a in lifted])) < bound:
            bound = min(bound, (routes(lifted, bound - price) or loosest)[0] + price)
            sets += [(*lifted, a) for a in drops if a > lifted[-1]]
    return bound, unaided[1]
