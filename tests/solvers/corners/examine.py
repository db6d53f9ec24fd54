"""Puts one day to every method and law, and shrinks a day that fails."""

import math
from collections import Counter
from typing import NamedTuple

import happviz
from tests.solvers.corners import reference
from tests.solvers.corners.claims import CLAIMANTS, false_claims, same_cost
from tests.solvers.corners.days import Day
from tests.solvers.corners.laws import broken_laws
from tests.solvers.corners.shapes import Dice

LAWS, REFERENCE = "laws", "0-1 program"


class Fault(NamedTuple):
    """`culprit` is one of `CLAIMANTS`, or `LAWS`, or `REFERENCE`."""

    culprit: str
    what: str


class Findings(NamedTuple):
    """`counts` has a 1 for each thing that is true of the day, such as "feasible" or ("subsets", "bound")."""

    optimum: float
    faults: list[Fault]
    counts: Counter


def examine(document, culprits=(LAWS, *CLAIMANTS)):
    """What is wrong with the answers to a day. An error in a method is a fault like any other."""
    scenario, faults = happviz.load(document), []
    try:
        optimum = reference.optimum(scenario)
    except Exception as error:
        return Findings(math.nan, [Fault(REFERENCE, repr(error))], Counter(["days"]))
    counts = Counter(["days", f"{scenario.rules} rules", "feasible" if optimum < math.inf else "infeasible"])
    for name in culprits:
        try:
            if name == LAWS:
                faults += [Fault(name, what) for what in broken_laws(document, Dice(scenario.name))]
            elif name in CLAIMANTS and scenario.rules in CLAIMANTS[name].rules:
                outcomes = list(CLAIMANTS[name].outcomes(scenario, optimum))
                faults += [
                    Fault(name, what) for what in false_claims(scenario, outcomes, optimum, CLAIMANTS[name].exact)
                ]
                counts.update({(name, kind) for outcome in outcomes for kind in _kinds_of_claim(outcome, optimum)})
                if name == "dp engine":
                    counts.update(trait for plan in outcomes[-1].plans for trait in _traits(plan))
        except Exception as error:
            faults.append(Fault(name, repr(error)))
    return Findings(optimum, list(dict.fromkeys(faults)), counts)


def _kinds_of_claim(outcome, optimum):
    if outcome.plans:
        yield "plan"
    if outcome.bound > -math.inf:
        yield "bound"
    if same_cost(outcome.bound, optimum):
        yield "tight bound"


def _traits(plan):
    if len(plan.performed) > 1:
        yield "best plan has several activities"
    if any(tour.passengers for tour in plan.tours):
        yield "best plan has a passenger"


def second_opinion(document, optimum):
    """The fault, if CBC does not find the optimum that HiGHS did."""
    by_cbc = reference.optimum_by_cbc(happviz.load(document))
    return [] if same_cost(by_cbc, optimum) else [Fault(REFERENCE, f"HiGHS gives {optimum}, but CBC {by_cbc}")]


def shrunk(document, culprit):
    """A day on which the culprit still fails, and from which no one row or key can be taken."""
    for smaller in _smaller_days(document):
        try:
            faults = examine(smaller, [culprit]).faults
        except happviz.InputError:
            continue
        if any(fault.culprit == culprit for fault in faults):
            return shrunk(smaller, culprit)
    return document


def _smaller_days(document):
    for table in ("activities", "people", "vehicles", "links"):
        for index, row in enumerate(getattr(Day(document), table)):
            day = Day(document)
            del getattr(day, table)[index]
            if day.activities and day.people and day.links:
                yield day.document
            for key in sorted(row.keys() - {"name", "at", "from", "to", "time"}):
                day = Day(document)
                del getattr(day, table)[index][key]
                yield day.document
    for key in sorted(document.keys() - {"name", "rules", "horizon", "links", "households"}):
        yield {other: value for other, value in document.items() if other != key}
