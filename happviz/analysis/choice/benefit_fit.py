"""Benefits and a scale from the patterns that households chose, or the reason why the data cannot give them.

A pattern's utility is minus its cost over the scale. So each activity's coefficient is its benefit over the scale, and
that of minus the effort is one over the scale. A benefit is the ratio of the two.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from happviz.analysis.choice.likelihood import Case, Fit, dot, fit_logit
from happviz.analysis.patterns import Pattern, PatternTable
from happviz.runtime.deadline import Deadline
from happviz.scenario.words import listing

Z_95 = 1.959963984540054  # standard errors to either side of an estimate, for a 95% interval
_NO_EFFECT = 1e-6  # of the widest spread of efforts, on utility


class Choice(NamedTuple):
    """A household's patterns, and the one that it chose."""

    household: str
    table: PatternTable
    chosen: Pattern


class Value(NamedTuple):
    """An estimate."""

    value: float
    standard_error: float

    @property
    def interval(self) -> tuple[float, float]:
        """It holds the true value in about 95% of large samples."""
        return self.value - Z_95 * self.standard_error, self.value + Z_95 * self.standard_error


class BenefitFit(NamedTuple):
    """What the choices give. Each of `names` is in `benefits` or else in `unknown`, with the reason.

    `differences` are of benefits that are known only so, by (activity, the one that it is compared with).
    """

    names: list[str]
    benefits: dict[str, Value]
    differences: dict[tuple[str, str], Value]
    unknown: dict[str, str]
    scale: Value | None
    log_likelihood: float | None
    notes: list[str]


def fit_benefits(choices: Sequence[Choice], deadline: Deadline) -> BenefitFit:
    """One benefit for each name that some of these households may or may not perform, and one scale."""
    chosen: dict[PatternTable, Counter[Pattern]] = {}
    for _, table, pattern in choices:
        if table.choices:
            chosen.setdefault(table, Counter())[pattern] += 1
    names = list(dict.fromkeys(name for table in chosen for name in table.choices))
    if not names:
        return BenefitFit([], {}, {}, {}, None, None, ["No household had a choice, so there is nothing to estimate."])
    unit = max(1e-3, *(max(efforts) - min(efforts) for efforts in map(_efforts, chosen)))
    cases = [_case(table, counts, names, unit) for table, counts in chosen.items()]
    fit = fit_logit(cases, len(names) + 1, deadline)

    unknown = _unanimous(names, chosen)
    notes = [f"The benefit of {name} cannot be estimated: {reason}." for name, reason in unknown.items()]
    if no_scale := _why_no_scale(fit, cases):
        unknown = dict.fromkeys(names, "the scale is not known") | unknown
        return BenefitFit(names, {}, {}, unknown, None, None, [no_scale, *notes])

    def weights(plus: str, minus: str | None = None) -> list[float]:
        return [float(name == plus) - float(name == minus) for name in names] + [0.0]

    benefits = {name: _in_cost(fit, weights(name), unit) for name in names if fit.gives(weights(name))}
    differences: dict[tuple[str, str], Value] = {}
    left = [name for name in names if name not in benefits and name not in unknown]
    while left:
        first = left.pop(0)
        peers = [name for name in left if fit.gives(weights(name, first))]
        differences |= {(name, first): _in_cost(fit, weights(name, first), unit) for name in peers}
        left = [name for name in left if name not in peers]
        if peers:
            group = [first, *peers]
            unknown |= dict.fromkeys(group, "it is known only as a difference")
            notes.append(
                f"The benefits of {listing(group)} are known only as differences: these are alternatives, and no day "
                "shows what doing none of them is worth."
            )
        else:
            unknown[first] = "these days only bound it, or do not tell it from another activity's"
            notes.append(f"The benefit of {first} cannot be estimated: {unknown[first]}.")
    sensitivity = fit.coefficients[-1]
    scale = Value(unit / sensitivity, fit.standard_error([0.0] * len(names) + [unit / sensitivity**2]))
    if scale.interval[0] <= 0:
        notes.append("These days hardly show that effort matters, so the intervals may be far too narrow.")
    return BenefitFit(names, benefits, differences, unknown, scale, fit.log_likelihood, notes)


def _efforts(table: PatternTable) -> list[float]:
    return [round(pattern.effort, 7) for pattern in table.patterns]


def _case(table: PatternTable, counts: Counter[Pattern], names: Sequence[str], unit: float) -> Case:
    """The attributes of a pattern are a 1 for each activity in it, and last minus its effort, in so large a unit."""
    alternatives = [
        [*(float(name in pattern.performed) for name in names), -effort / unit]
        for pattern, effort in zip(table.patterns, _efforts(table), strict=True)
    ]
    return Case(alternatives, [counts[pattern] for pattern in table.patterns])


def _in_cost(fit: Fit, weights: list[float], unit: float) -> Value:
    """A weighted sum of benefits: that of their coefficients, over the coefficient of effort."""
    scale = unit / fit.coefficients[-1]
    value = dot(weights, fit.coefficients) * scale
    gradient = [*(weight * scale for weight in weights[:-1]), -value / fit.coefficients[-1]]
    return Value(value, fit.standard_error(gradient))


def _unanimous(names: Iterable[str], chosen: dict[PatternTable, Counter[Pattern]]) -> dict[str, str]:
    """The activities on which all households agree, each with what that leaves known."""
    found = {}
    for name in names:
        did = {name in each.performed for table, counts in chosen.items() if name in table.choices for each in counts}
        if did == {True}:
            found[name] = "everyone who had the choice chose it, so no value is too high"
        elif did == {False}:
            found[name] = "no one chose it, so no value is too low"
    return found


def _why_no_scale(fit: Fit, cases: Sequence[Case]) -> str:
    """A sentence if the fit has no scale, and so no benefit. Else nothing."""
    sensitivity = fit.coefficients[-1]
    if fit.gives([0.0] * (len(fit.coefficients) - 1) + [1.0]):
        if sensitivity > _NO_EFFECT:
            return ""
        found = "comes out negative: households chose the patterns of more effort"
        if sensitivity > -_NO_EFFECT:
            found = "comes out infinite: effort made no difference to what households chose"
        return f"The scale {found}. So no benefit can be given."
    if all(sum(map(bool, case.chosen)) == 1 for case in cases) and fit.log_likelihood > -_NO_EFFECT:
        return (
            "The scale is not identified: some values predict every choice perfectly. So the days only bound the "
            "benefits, and none can be given. Observe more households, or use infer on each."
        )
    return (
        "The efforts do not identify the scale, so no benefit can be given. That takes households for whom the same "
        "activity costs different efforts, and whose choices those efforts do not predict perfectly."
    )
