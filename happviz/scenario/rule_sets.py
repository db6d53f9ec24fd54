"""How the paper's rules and everyday rules differ, for code that reads, checks or describes a scenario.

`Scenario.rule_set` picks one of these. Which keys each set allows is declared with the keys, in model.py.
"""

from typing import NamedTuple


class RuleSet(NamedTuple):
    """The facts about one set of rules that code outside the solvers depends on."""

    has_modes: bool  # people may walk, cycle or take a bus; otherwise all travel is by car
    plans_by_person: bool  # each person has legs and a cost; otherwise each tour has
    access_at_home: bool  # an activity at home is `access_time` from the node, like any other
    travel_costs_at_least_waiting: bool  # no step on the move may cost less than `waiting_cost`
    depart_closes: bool  # nobody sets out after the last step of their `depart`


RULE_SETS = {
    "paper": RuleSet(
        has_modes=False,
        plans_by_person=False,
        access_at_home=True,
        travel_costs_at_least_waiting=False,
        depart_closes=True,
    ),
    "everyday": RuleSet(
        has_modes=True,
        plans_by_person=True,
        access_at_home=False,
        travel_costs_at_least_waiting=True,
        depart_closes=False,
    ),
}
