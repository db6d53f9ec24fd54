"""Chooses how to solve households that get in each other's way."""

from collections.abc import Sequence
from concurrent.futures import Executor
from contextlib import suppress

from happviz.runtime.deadline import Deadline, OutOfTimeError
from happviz.runtime.stored_values import needs_compiler
from happviz.scenario.errors import InputError, LimitError, suggest
from happviz.scenario.model import Scenario
from happviz.solvers.outcome import Outcome
from happviz.spacetime.capacity import Cells

_SMALL = 40_000  # activities times links times steps, up to which `auto` takes the exact 0-1 program


def fits(scenario: Scenario, outcome: Outcome) -> bool:
    """Whether plans made without regard to capacity happen to respect it."""
    cells = Cells(scenario)
    return all(count <= cells.room[cell] for cell, count in cells.loads(outcome.plans).items())


def system_optimum(
    scenario: Scenario, engine: str, deadline: Deadline, executor: Executor | None
) -> tuple[Outcome, str]:
    """The least total cost within capacity, and the engine that was used."""
    if engine in ("dp", "appendix"):
        raise InputError(
            f"Capacity binds here, and the {engine} engine plans each household alone. Use auto, cbc, "
            "highs or lagrangian, or ignore congestion."
        )
    if engine == "auto":
        engine = "cbc" if _is_small(scenario) else "lagrangian"
    if engine != "lagrangian":
        return _exactly(scenario, engine, deadline), engine
    notes = _notes_on_kernel(scenario)
    outcome = _by_prices(scenario, deadline, executor)
    return outcome._replace(notes=(*outcome.notes, *notes)), engine


def _is_small(scenario: Scenario) -> bool:
    activities = sum(len(household.activities) for household in scenario.households)
    return activities * len(scenario.links) * scenario.horizon <= _SMALL


def _notes_on_kernel(scenario: Scenario) -> tuple[str, ...]:
    """Call this before kernel.py is used. A browser runs that uncompiled, and so only on a small scenario."""
    return () if _is_small(scenario) else needs_compiler("Congestion among so many trips")


def _exactly(scenario: Scenario, engine: str, deadline: Deadline) -> Outcome:
    from happviz.solvers.programs.mip import solve_mip

    return solve_mip(scenario, engine, deadline)


def _by_prices(scenario: Scenario, deadline: Deadline, executor: Executor | None) -> Outcome:
    """The relaxation, and CBC if that finds no plan."""
    try:
        from happviz.solvers.congestion.tolls import solve_by_prices
    except ImportError as error:
        raise LimitError(f"Capacity binds, which needs {error.name}. Install it, or ignore congestion.") from error
    outcome = solve_by_prices(scenario, deadline, executor)
    if outcome.plans or outcome.gap_closed:
        return outcome
    with suppress(LimitError):
        exact = _exactly(scenario, "cbc", deadline)
        if exact.plans or exact.gap_closed:
            note = "The relaxation found no feasible plan, so CBC settled it."
            return exact._replace(notes=(note,), history=outcome.history)
    advice = "No plan within capacity was found. Allow more time, raise capacity, or make some activities optional."
    return outcome._replace(notes=(advice,))


def turn_order(scenario: Scenario, order: Sequence[str]) -> list[int]:
    """The named households first, and then the others as listed."""
    names = {household.name: h for h, household in enumerate(scenario.households)}
    for name in order:
        if name not in names:
            raise InputError(f'The order names "{name}", which is not a household.{suggest(name, names)}')
    return list(dict.fromkeys([*(names[name] for name in order), *names.values()]))


def equilibrium(scenario: Scenario, order: Sequence[int], deadline: Deadline, executor: Executor | None) -> Outcome:
    """A plan that no household can improve alone."""
    notes = ["Households chose in turn. Another order may give another equilibrium.", *_notes_on_kernel(scenario)]
    from happviz.solvers.congestion.equilibrium import Turns

    turns = Turns(scenario, order, deadline)
    try:
        if not turns.first_round():
            start, _ = system_optimum(scenario, "auto", deadline, executor)
            if not start.plans:
                return start
            turns.start_from(start.plans)
            notes.append("Choosing in turn left some household without a day, so they began from the system optimum.")
        elif turns.promoted:
            notes.append(
                f"{', '.join(dict.fromkeys(turns.promoted))} found no day in that order, and chose first instead."
            )
        turns.settle()
    except OutOfTimeError:
        return Outcome(notes=("Stopped at the time limit, before an equilibrium was verified.",))
    plans = turns.plans()
    return Outcome(plans, cost=sum(plan.cost for plan in plans), notes=tuple(notes))
