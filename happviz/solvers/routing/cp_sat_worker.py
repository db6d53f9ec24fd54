"""Solves CP-SAT models: each line of input is a question in JSON, and gets one line as its answer.

It runs in a process of its own, because OR-Tools and highspy each bring a HiGHS library and cannot share one. It
imports nothing of happviz and takes each model as text, because importing either happviz or OR-Tools' modelling layer
takes longer than most of these models take to solve. cp_sat.py asks the questions.
"""

import json
import math
import os
import sys
import threading
from collections import deque
from queue import SimpleQueue
from typing import Any

from ortools.sat.python import cp_model_helper

_SOLUTIONS_KEPT = 3


def answer(model: str, parameters: str) -> dict[str, Any]:
    """The last few `solutions`, each as (objective, values), the objective's `bound`, and whether it `finished`."""
    proto, settings = cp_model_helper.CpModelProto(), cp_model_helper.SatParameters()
    if not (proto.parse_text_format(model) and settings.parse_text_format(parameters)):
        raise ValueError("CP-SAT cannot read the model.")
    solutions: deque[tuple[float, list[int]]] = deque(maxlen=_SOLUTIONS_KEPT)
    bounds, variables = [-math.inf], range(len(proto.variables))

    class Listener(cp_model_helper.SolutionCallback):
        def OnSolutionCallback(self) -> None:
            solutions.append((self.ObjectiveValue(), [self.SolutionIntegerValue(x) for x in variables]))

    solver, listener = cp_model_helper.SolveWrapper(), Listener()
    solver.set_parameters(settings)
    solver.add_solution_callback(listener)
    solver.add_best_bound_callback(bounds.append)
    response = solver.solve(proto)  # type: ignore[no-untyped-call]
    solver.clear_solution_callback(listener)
    if response.status == cp_model_helper.INFEASIBLE:
        bounds.append(math.inf)
    elif response.status == cp_model_helper.OPTIMAL:
        bounds.append(response.objective_value)
    finished = response.status not in (cp_model_helper.FEASIBLE, cp_model_helper.UNKNOWN)
    return {"solutions": list(solutions), "bound": bounds[-1], "finished": finished}


def main() -> None:
    """Answer until the input ends. The parent is then done or gone, so the process ends even in mid-solve."""
    questions: SimpleQueue[str] = SimpleQueue()

    def read() -> None:
        for line in sys.stdin:
            questions.put(line)
        os._exit(0)

    threading.Thread(target=read, daemon=True).start()
    try:
        while True:
            print(json.dumps(answer(**json.loads(questions.get()))), flush=True)
    finally:
        os._exit(1)


if __name__ == "__main__":
    main()
