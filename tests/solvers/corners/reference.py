"""The optimum of a day from its 0-1 program, which shares no search or bound with the methods under test.

HiGHS runs in this process, since starting a child would take longer than solving.
"""

import math

import highspy
import numpy as np

from happviz.scenario.checker import check
from happviz.solvers.engines import run_engine
from happviz.solvers.rule_sets import build_program

_OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 1e-7,
    # On programs this small, heuristics, cuts and strong branching take longer than they save.
    "mip_heuristic_effort": 0.0,
    **{f"mip_heuristic_run_{name}": False for name in ("feasibility_jump", "rins", "rens", "root_reduced_cost")},
    "mip_detect_symmetry": False,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pool_soft_limit": 1,
    "mip_pscost_minreliable": 0,
}


def optimum(scenario):
    """The least cost, or infinity if no day is feasible. The checker must agree with the plan that has it."""
    program = build_program(scenario)
    if any(not row.terms and row.sense == "=" and row.bound for row in program.constraints):
        return math.inf
    chosen = best_solution(program) if program.costs else set()
    if chosen is None:
        return math.inf
    cost, checked = sum(program.costs[variable] for variable in chosen), check(scenario, program.plans(chosen))
    assert math.isclose(cost, checked, abs_tol=1e-6), f"the 0-1 program's plan costs {checked}, not {cost}"
    return cost


def optimum_by_cbc(scenario):
    """A second opinion, from another solver."""
    result = run_engine(scenario, "cbc")
    return math.inf if result.status == "infeasible" else result.cost


def best_solution(program):
    """The variables that are 1 in the best solution, or None. The linear relaxation usually settles it."""
    highs, count = highspy.Highs(), len(program.costs)
    for option, value in _OPTIONS.items():
        highs.setOptionValue(option, value)
    variables = np.arange(count, dtype=np.int32)
    highs.addVars(count, np.zeros(count), np.ones(count))
    highs.changeColsCost(count, variables, np.array(program.costs, float))
    _add_rows(highs, program.constraints)
    values = _run(highs)
    if values is not None and np.abs(values - values.round()).max() > 1e-7:
        highs.changeColsIntegrality(count, variables, np.ones(count, np.uint8))
        highs.clearSolver()
        values = _run(highs)
    return None if values is None else set(np.flatnonzero(values > 0.5).tolist())


def _add_rows(highs, rows):
    upper = np.array([row.bound for row in rows], float)
    lower = np.where([row.sense == "=" for row in rows], upper, -np.inf)
    starts = np.cumsum([0, *(len(row.terms) for row in rows)], dtype=np.int32)[:-1]
    variables = np.array([variable for row in rows for variable, _ in row.terms], np.int32)
    weights = np.array([weight for row in rows for _, weight in row.terms], float)
    status = highs.addRows(len(rows), lower, upper, len(variables), starts, variables, weights)
    assert status == highspy.HighsStatus.kOk, "HiGHS refused the rows"


def _run(highs):
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal, highs.getModelStatus()
    return np.array(highs.getSolution().col_value)
