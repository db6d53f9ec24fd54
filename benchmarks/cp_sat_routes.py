"""The usual CP-SAT model of routes with time windows, for alike drivers and no passengers, with two workers."""

import time
from itertools import permutations
from pathlib import Path

import happviz
from happviz.spacetime.roads import build_roads


def cp_sat(file: Path, seconds: float = 20) -> tuple[float, str, float | None] | None:
    """The time taken, the status and the cost; None where it cannot state the problem. Waiting is taken to be free."""
    from ortools.sat.python import cp_model

    scenario = happviz.load(file)
    began, household = time.perf_counter(), scenario.households[0]
    activities, roads, model = household.activities, build_roads(scenario), cp_model.CpModel()
    if any(person.rides_with for person in household.people):
        return None
    places, lasts = [household.home, *(a.at for a in activities)], [0, *(a.duration for a in activities)]
    windows = [(0, 0), *(scenario.window(activity.start) for activity in activities)]
    begins, trips = [model.new_int_var(*window, "") for window in windows], [roads.fastest(x, places) for x in places]
    arcs, cost = [], -sum(round(activity.benefit) for activity in activities)
    for i, j in permutations(range(len(places)), 2):
        steps, until = trips[i][places[j]][0], windows[j][1] if j else scenario.horizon
        if windows[i][0] + lasts[i] + steps <= until:
            arcs.append((i, j, used := model.new_bool_var("")))
            model.add(begins[i] + lasts[i] + steps <= (begins[j] if j else until)).only_enforce_if(used)
            cost += round(steps * scenario.travel_cost) * used
    for i, activity in enumerate(activities, 1):
        if not activity.required:
            arcs.append((i, i, skipped := model.new_bool_var("")))
            cost += round(activity.benefit) * skipped
    if len(household.vehicles) == 1:
        model.add_circuit(arcs)
    else:
        model.add_multiple_circuit(arcs)
        model.add(sum(used for i, _, used in arcs if not i) <= len(household.vehicles))
    model.minimize(cost)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 2, seconds
    status = solver.status_name(solver.solve(model)).lower()
    return time.perf_counter() - began, status, solver.objective_value if status in ("optimal", "feasible") else None
