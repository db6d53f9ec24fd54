"""Hands the routing problem to CP-SAT, as a few models from the loosest to the fullest, in rounds of growing work."""

import json
import sys
from collections.abc import Generator
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from happviz.runtime.child_process import AnsweringChild, wait_for
from happviz.runtime.deadline import Deadline
from happviz.solvers.routing.cp_sat_model import RoutingModel
from happviz.solvers.routing.problem import RoutingProblem, Stop

MOST_STOPS = 150
# The work of each round, in CP-SAT's own "deterministic seconds". They are counted, not timed.
ROUNDS = (0.15, 2.0, 10.0, 40.0)
PARAMETERS = " ".join(
    [
        "num_workers:1",  # several would race each other, and end on different plans
        "linearization_level:2",
        "cp_model_presolve:false cp_model_probing_level:0 symmetry_level:0",  # these take longer than the whole search
        # With these two kinds of cut, OR-Tools 9.15 gives bounds above the optimum on days with a tight horizon.
        "routing_cut_subset_size_for_shortest_paths_bound:0 routing_cut_subset_size_for_exact_binary_relation_bound:0",
    ]
)


class Answer(NamedTuple):
    """A lower bound on the routing problem, and a model's last few solutions as (cost, values), the best first."""

    model: RoutingModel
    bound: float
    solutions: list[tuple[float, list[int]]]


def start_worker() -> AnsweringChild:
    """A child process that runs CP-SAT. Raises OSError."""
    return AnsweringChild([sys.executable, "-P", str(Path(__file__).with_name("cp_sat_worker.py"))])


def _merged_stops(problem: RoutingProblem) -> dict[int, Stop]:
    """The stops, with just one for an activity that may be either a traveller's own or a passenger's.

    That one is as short as a drop-off and open to all who may make either. It stands for whichever a real route has,
    at the same cost, and the pick-up is dropped. So routes through the merged stops are still a bound.
    """
    merged: dict[int, Stop] = {}
    for _, grouped in groupby(enumerate(problem.stops), lambda each: each[1].activity):
        ways = dict(grouped)
        if len(ways) == 3:
            (number, own), (_, drop_off), _ = ways.items()
            ways = {number: drop_off._replace(kind="own", travellers=own.travellers | drop_off.travellers)}
        merged |= ways
    return merged


def models_of(problem: RoutingProblem) -> list[RoutingModel]:
    """Wide windows make the full model slow, and then a sketch usually has the answer. So sketches come first."""
    merged = _merged_stops(problem)
    wide = [problem.is_wide(stop) for stop in merged.values()]
    models = []
    if all(wide):
        models.append(RoutingModel(problem, merged, sketch=True, timed=False))
    return [*models, RoutingModel(problem, dict(enumerate(problem.stops)), sketch=False, timed=True)]


def answers(problem: RoutingProblem, deadline: Deadline) -> Generator[Answer | None, None, None]:
    """Each model's answer in each round. It yields None once a round has begun, so that others can work meanwhile.

    It ends early where CP-SAT cannot run, or dies.
    """
    if not 0 < len(problem.stops) <= MOST_STOPS:
        return
    try:
        worker = start_worker()
    except OSError:
        return
    try:
        models = models_of(problem)
        for work in ROUNDS:
            parameters = f"{PARAMETERS} max_deterministic_time:{work}"
            asked = {each: worker.ask(json.dumps({"model": each.text(), "parameters": parameters})) for each in models}
            yield None
            for model, question in asked.items():
                if not (line := wait_for(question, deadline, "CP-SAT is searching the routes")):
                    return
                reply, factor = json.loads(line), model.scale.factor
                solutions = [(cost / factor, values) for cost, values in reversed(reply["solutions"])]
                yield Answer(model, reply["bound"] / factor, solutions)
                if reply["finished"]:
                    models.remove(model)
            if not models or models[-1].sketch:  # the full model is solved, and no sketch can say more
                return
    finally:
        worker.stop()
