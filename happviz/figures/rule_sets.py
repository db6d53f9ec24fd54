"""How the figures differ between the two sets of rules. No other file of `figures/` asks which set applies."""

from collections.abc import Callable
from typing import NamedTuple

from happviz.scenario.model import Person, Scenario

NO_STATES = "States belong to the paper's rules. Under everyday rules, see each person's prism."


class RuleSet(NamedTuple):
    """What a set of rules gives the figures to draw."""

    has_states: bool  # whether each car has states, and with them an exact prism and arcs that change the state
    has_prism: Callable[[Person], bool]
    with_prism_words: str  # those who have a prism, for an error message
    own_duties_note: str  # ends the note under a prism that is drawn from one person's own duties
    payer_word: str  # the heading over those who bear the costs


_PAPER = RuleSet(
    has_states=True,
    has_prism=lambda person: bool(person.drives),
    with_prism_words="someone who may drive",
    own_duties_note=". An outer bound",
    payer_word="driver",
)
_EVERYDAY = RuleSet(
    has_states=False,
    has_prism=lambda person: True,
    with_prism_words="a person in this household",
    own_duties_note=", given a vehicle or a lift",
    payer_word="person",
)


def rule_set(scenario: Scenario) -> RuleSet:
    """The entry for a scenario's rules."""
    return _EVERYDAY if scenario.everyday else _PAPER
