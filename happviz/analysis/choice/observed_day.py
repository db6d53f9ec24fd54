"""From the activities that someone says were done to a set that could be a pattern."""

from collections.abc import Iterable

from happviz.scenario.model import Household
from happviz.scenario.words import listing
from happviz.solvers.efforts import ways_to_meet_goals
from happviz.solvers.outcome import Performed


def with_required(household: Household, done: Iterable[str]) -> Performed:
    """Some activities, and those that the household must do whatever else it does."""
    return frozenset(done).union(*(ways[0] for ways in ways_to_meet_goals(household) if len(ways) == 1))


def broken_groups(household: Household, performed: Performed) -> list[str]:
    """A sentence for each group of alternatives of which a set holds too many, or too few."""
    sentences = []
    for ways in ways_to_meet_goals(household):
        names = [name for way in ways for name in way]
        done = [name for name in names if name in performed]
        if len(done) > 1:
            sentences.append(f"{listing(done)} are alternatives, so only one of them can be performed.")
        elif not done and () not in ways:
            sentences.append(f"One of {listing(names)} is required. Say which was performed.")
    return sentences


def pattern_words(performed: Iterable[str]) -> str:
    """Such as "a1, a2, a4"."""
    return ", ".join(sorted(performed)) or "nothing"
