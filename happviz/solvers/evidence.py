"""Collects the plans and bounds of several methods for one day, and throws out any bound that a plan disproves."""

import math
import warnings

from happviz.solvers.outcome import COST_TOLERANCE, Outcome


class WrongBoundWarning(RuntimeWarning):
    """A plan cost less than some method's lower bound. That is a fault in happviz, and the tests fail on it."""


def report_wrong_bound(method: str, bound: float, cost: float) -> str:
    """Warn of a bound that lies above the cost of a real plan, and give the same words as a note for the user."""
    note = (
        f"The {method} method gave a lower bound of {bound:g}, yet a plan costs {cost:g}, so its bounds were ignored. "
        "This is a fault in happviz; please report it with the scenario."
    )
    warnings.warn(note, WrongBoundWarning, stacklevel=2)
    return note


class Evidence:
    """The best plan so far, and each method's best bound."""

    def __init__(self) -> None:
        self._best = Outcome()
        self._bounds: dict[str, float] = {}
        self._disproved: dict[str, str] = {}  # a note for each method whose bounds no longer count

    def add(self, method: str, news: Outcome) -> None:
        """Take a method's plan if it is cheaper, and its bound if it is higher.

        Of plans that cost the same the first stays, unless a later one comes with its own proof: an exact search
        that ran to its end has chosen among ties as a person would.
        """
        cheaper = news.cost < self._best.cost - COST_TOLERANCE
        if cheaper or (news.gap_closed and news.cost <= self._best.cost + COST_TOLERANCE):
            self._best = Outcome(news.plans, news.cost)
        if method not in self._disproved:
            self._bounds[method] = max(news.bound, self._bounds.get(method, -math.inf))
        for name, bound in list(self._bounds.items()):
            if self._best._replace(bound=bound).contradicts_itself:
                self._disproved[name] = report_wrong_bound(name, self._bounds.pop(name), self._best.cost)

    @property
    def outcome(self) -> Outcome:
        """The best plan with the best bound that still counts."""
        return self._best._replace(
            bound=max(self._bounds.values(), default=-math.inf), notes=tuple(self._disproved.values())
        )

    @property
    def bounded_by(self) -> str:
        """The method that gave the best bound; the first of them, if several did."""
        return max(self._bounds, key=self._bounds.__getitem__, default="")
