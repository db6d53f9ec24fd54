"""Whether the cost that a handed-in report states is true. Only a proof makes it false."""

from typing import NamedTuple

from happviz.formats.scenarios.saved_report import Claim
from happviz.scenario.plan import amount
from happviz.scenario.result import Result

_ROUNDING = 0.00051  # a headline has three decimals


class Mark(NamedTuple):
    """`true` is "yes", "no" or "unproven", and `why` the evidence."""

    true: str
    why: str = ""

    @property
    def words(self) -> str:
        """The mark in words that cannot be taken for a mark of the student's answer."""
        return {"yes": "cost confirmed", "no": "cost refuted", "unproven": "cost unproven"}.get(self.true, "")


def check_claim(claim: Claim | None, result: Result) -> Mark:
    """Set what a report states against a new solve of its scenario."""
    if claim is None:
        return Mark("unproven", "The report states no cost.")
    if claim.cost is None:
        if result.cost is not None:
            return Mark("no", f"It says that no day is feasible, but one costs {amount(result.cost)}.")
        return Mark("yes") if result.status == "infeasible" else Mark("unproven", result.headline)
    slack = max(_ROUNDING, 1e-11 * abs(claim.cost))
    if result.cost is not None and abs(claim.cost - result.cost) <= slack:
        if claim.kind == "optimal" and result.status != "optimal":
            return Mark("yes", "A plan of this cost exists, but was not proven optimal again.")
        return Mark("yes")
    if result.congestion == "equilibrium":
        return Mark("unproven", "Another order of households may reach another equilibrium.")
    if result.status == "infeasible":
        return Mark("no", "No day is feasible.")
    least = result.cost if result.status == "optimal" else result.bound
    if least is not None and claim.cost < least - slack:
        return Mark("no", f"No plan costs less than {amount(least)}.")
    if result.cost is not None and result.cost < claim.cost:
        found = f"a plan costs {amount(result.cost)}."
        if claim.kind == "optimal":
            return Mark("no", f"It is called optimal, but {found}")
        return Mark("unproven", f"It is not called optimal, and {found}")
    return Mark("unproven", "The time limit passed before this cost was reached or ruled out.")
