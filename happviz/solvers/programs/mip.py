"""Hands the 0-1 program to CBC or HiGHS through PuLP. No other module imports PuLP."""

import json
import math
import re
import sys
import tempfile
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

import pulp

from happviz.runtime.child_process import run_solver
from happviz.runtime.deadline import Deadline, OutOfTimeError
from happviz.runtime.in_browser import IN_BROWSER
from happviz.scenario.errors import HappvizError, LimitError
from happviz.scenario.model import Scenario
from happviz.solvers.outcome import NO_PLAN_EXISTS, Outcome, best_of_all
from happviz.solvers.programs.program import Program
from happviz.solvers.rule_sets import build_program

_SENSES = {"=": pulp.LpConstraintEQ, "<=": pulp.LpConstraintLE}
_ADVICE = "Narrow the windows, lengthen step_seconds, or use the dp engine."


class _Answer(NamedTuple):
    """What a solver left: the variables of its best plan, its bound, and whether its search ran to the end."""

    chosen: frozenset[str] | None = None
    bound: float | None = None
    finished: bool = False


def to_pulp(program: Program, costs: list[float]) -> Any:
    """The program as a PuLP problem. Names come from indices, since users' names may collide."""
    problem = pulp.LpProblem("household_activity_pattern", pulp.LpMinimize)
    x = [problem.add_variable(f"x{index}", 0, 1, pulp.LpInteger) for index in range(len(costs))]
    problem.setObjective(pulp.LpAffineExpression(zip(x, costs, strict=True)))
    for index, (family, terms, sense, bound) in enumerate(program.constraints):
        name = f"{re.sub('[^a-z0-9]+', '_', family.lower()).strip('_')}_{index}"
        row = pulp.LpAffineExpression([(x[variable], coefficient) for variable, coefficient in terms])
        problem.addConstraint(pulp.LpConstraint(row, _SENSES[sense], name, bound))
    return problem


def lp_text(scenario: Scenario) -> str:
    """The whole scenario's program in LP format."""
    program = build_program(scenario)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.lp")
        to_pulp(program, program.costs).writeLP(str(path))
        return path.read_text()


def _prefer_less_travel(program: Program) -> tuple[list[float], float]:
    """Costs that break ties against needless travel, and the slack within which a plan is still proven optimal.

    When all costs are multiples of a unit, two plans of different cost differ by that unit at least. The surcharges
    of a plan stay under a quarter of it and the solver stops within another quarter, so the optimum is unchanged.
    """
    unit = Fraction(0)
    for cost in set(program.costs):
        exact = Fraction(cost).limit_denominator(1000)
        if abs(exact - cost) > 1e-9:
            return program.costs, 0.0
        top = math.gcd(unit.numerator * exact.denominator, exact.numerator * unit.denominator)
        unit = Fraction(top, unit.denominator * exact.denominator)
    slack = float(unit or 1) / 4
    surcharge = slack / max(1, program.most_effort)
    if surcharge < 1e-6:
        return program.costs, 0.0
    costs = list(program.costs)
    for x, effort in program.effort.items():
        costs[x] += surcharge * effort
    return costs, slack


def solve_mip(scenario: Scenario, engine: str, deadline: Deadline, room: Sequence[int] | None = None) -> Outcome:
    """Solve all the scenario's households in one program, with "cbc" or "highs"."""
    try:
        program = build_program(scenario, deadline, room)
        if any(not row.terms and row.sense == "=" and row.bound for row in program.constraints):
            return NO_PLAN_EXISTS
        if not program.costs:
            return best_of_all(program.plans(()), 0.0)
        costs, slack = _prefer_less_travel(program)
        with tempfile.TemporaryDirectory() as folder:
            model = Path(folder, "model.mps")
            to_pulp(program, costs).writeMPS(str(model))
            deadline.check("starting the solver")
            answer, notes = _run(engine, model, slack, deadline)
    except OutOfTimeError:
        return Outcome(notes=(f"Time ran out while the 0-1 program was built. {_ADVICE}",))
    bound = -math.inf if answer.bound is None else answer.bound - slack
    used = "highs" if notes else ""  # the one note so far is that it stood in
    if not answer.finished:
        notes += (f"Stopped at the time limit. {_ADVICE}",)
    if answer.chosen is None:
        return Outcome(bound=math.inf if answer.finished else bound, notes=notes, engine=used)
    chosen = {int(name[1:]) for name in answer.chosen}
    cost = sum(program.costs[x] for x in chosen)
    return Outcome(program.plans(chosen), cost=cost, bound=cost if answer.finished else bound, notes=notes, engine=used)


def _run(engine: str, model: Path, slack: float, deadline: Deadline) -> tuple[_Answer, tuple[str, ...]]:
    if engine == "highs":
        return _run_highs(model, slack, deadline), ()
    if IN_BROWSER:
        return _run_highs(model, slack, deadline), ("CBC cannot run in a browser, so HiGHS stood in.",)
    try:
        return _run_cbc(model, slack, deadline), ()
    except OSError as error:
        return _run_highs(model, slack, deadline), (f"CBC cannot run here ({error}), so HiGHS stood in.",)


def _run_cbc(model: Path, slack: float, deadline: Deadline) -> _Answer:
    """Run the CBC that PuLP ships. PuLP's own runner cannot stop it, and calls a timed-out plan optimal."""
    solution = model.with_suffix(".sol")
    limit = ["-sec", f"{max(deadline.left, 0.01):.2f}", "-timeMode", "elapsed"] if math.isfinite(deadline.left) else []
    # Preprocessing and heuristics cost more than they save on these near-integral flow models.
    options = ["-ratio", "0", "-allow", str(slack), "-increment", "1e-7", "-preprocess", "off", *limit]
    command = [pulp.PULP_CBC_CMD.pulp_cbc_path, str(model), *options, "-solve", "-solution", str(solution)]
    log, stopped = run_solver(command, model.parent, deadline, "CBC")
    if not solution.exists() or not (lines := solution.read_text().splitlines()):
        if stopped:
            return _Answer()
        raise OSError("it ended without an answer")
    if "infeasible" in lines[0].lower():
        # Cut short in the root relaxation, CBC also says "infeasible".
        return _Answer(finished=deadline.left > 0)
    rows = (line.removeprefix("**").split() for line in lines[1:])
    values = {row[1]: float(row[2]) for row in rows if row[1].startswith("x")}
    chosen = frozenset(name for name, value in values.items() if value > 0.5)
    if lines[0].startswith("Optimal"):
        return _Answer(chosen, finished=True)
    found = re.search(r"Lower bound:\s+(-?[\d.]+)", log)
    bound = float(found[1]) - 1e-3 if found else None  # the log rounds to three decimals
    whole = all(abs(value - round(value)) < 1e-5 for value in values.values())
    if "no integer solution" in lines[0] or not whole or "Objective value:" not in log:
        return _Answer(bound=bound)
    return _Answer(chosen, bound)


def _read_highs(written: str) -> _Answer:
    chosen, bound, finished = json.loads(written)
    return _Answer(None if chosen is None else frozenset(chosen), bound, finished)


def _run_highs(model: Path, slack: float, deadline: Deadline) -> _Answer:
    if IN_BROWSER:
        from happviz.solvers.programs.highs_in_browser import run_highs

        written = run_highs(model, slack, deadline)
        return _read_highs(written) if written else _Answer()
    answer = model.with_suffix(".json")
    worker = Path(__file__).with_name("highs_worker.py")
    command = [
        sys.executable,
        "-P",
        str(worker),
        str(model),
        str(answer),
        str(slack),
        str(max(deadline.left - 0.2, 0.01)),
    ]
    try:
        log, stopped = run_solver(command, model.parent, deadline, "HiGHS")
    except OSError as error:
        raise LimitError(
            f"The 0-1 program needs CBC or HiGHS, and neither can be started here ({error}). "
            "Use the dp engine, and ignore congestion if capacity binds."
        ) from error
    if answer.exists():
        return _read_highs(answer.read_text())
    if stopped:
        return _Answer()
    raise HappvizError(f"HiGHS ended without an answer: {log[-300:]}")
