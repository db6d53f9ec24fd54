"""Cumulative activity-performing states (section 2.2): 0 not begun, 1 dropped off, 2 done or picked up."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from happviz.scenario.errors import LimitError
from happviz.spacetime.crews import Crew, Task, union

State = tuple[int, ...]  # one slot a task
MAX_STATES = 20_000


class StateGraph(NamedTuple):
    """All states that logic allows, whatever the windows (Table 6), and the transitions (from, slot, to)."""

    states: list[State]
    transitions: list[tuple[State, int, State]]


def state_text(state: Sequence[int]) -> str:
    """A state as the paper prints it."""
    return f"[{','.join(map(str, state))}]"


def goals_met(tasks: Sequence[Task], state: State) -> int:
    """The goals begun or done in a state."""
    return union(task.goal for task, status in zip(tasks, state, strict=True) if status)


def riders(tasks: Sequence[Task], state: State) -> set[str]:
    """The passengers who have been dropped off at least once."""
    return {task.person for task, status in zip(tasks, state, strict=True) if status and not task.own}


def transitions(tasks: Sequence[Task], seats: int, state: State) -> Iterator[tuple[int, State]]:
    """Each slot of a state that may advance, in a car with so many seats, and the state that follows."""
    met, aboard = goals_met(tasks, state), riders(tasks, state)
    away = {task.person for task, status in zip(tasks, state, strict=True) if status == 1}
    for slot, (task, status) in enumerate(zip(tasks, state, strict=True)):
        seated = task.own or task.person in aboard or len(aboard) < seats
        if status == 1 or (not task.goal & met and task.person not in away and seated):
            yield slot, (*state[:slot], 2 if task.own else status + 1, *state[slot + 1 :])


def shown_slots(crew: Crew) -> list[int]:
    """The slots of the paper's state vector: the passengers' tasks, or a solo driver's own."""
    return [slot for slot, task in enumerate(crew.tasks) if not task.own] or list(range(len(crew.tasks)))


def state_graph(crew: Crew, limit: int = MAX_STATES) -> StateGraph:
    """The state-transition graph over a crew's `shown_slots` (Figs. 5 and 8)."""
    tasks = [crew.tasks[slot] for slot in shown_slots(crew)]
    graph = StateGraph([(0,) * len(tasks)], [])
    seen = set(graph.states)
    for state in graph.states:
        for slot, following in transitions(tasks, crew.seats, state):
            graph.transitions.append((state, slot, following))
            if following not in seen:
                seen.add(following)
                graph.states.append(following)
        if len(seen) > limit:
            raise LimitError(f"{crew.driver}'s car has more than {limit:,} states, too many to list.")
    return graph
