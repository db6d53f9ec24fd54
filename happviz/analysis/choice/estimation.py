"""What many observed days say together about benefits."""

import os
from collections.abc import Collection, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from happviz.analysis.choice.benefit_fit import BenefitFit, Choice, Value, fit_benefits
from happviz.analysis.choice.observed_day import broken_groups, pattern_words, with_required
from happviz.analysis.patterns import pattern_tables, table_notes
from happviz.formats.delimited import write_csv
from happviz.formats.files import write_file
from happviz.runtime.deadline import Deadline
from happviz.scenario.errors import InputError
from happviz.scenario.model import Scenario
from happviz.scenario.result import Status
from happviz.scenario.words import listing

if TYPE_CHECKING:
    import pandas as pd

_MOST_NAMED = 10
_CHOICE_COLUMNS = ("case", "household", "alternative", "pattern", "chosen", "available", "effort")
_COLUMNS = ("kind", "name", "estimate", "standard_error", "low", "high")


@dataclass(frozen=True)
class Estimate:
    """Benefits and a scale by maximum likelihood. What the data cannot give is missing or None, and `notes` say why.

    The `status` is "optimal" if all efforts are proven, "feasible" if some are not, and "unknown" if a limit left no
    household to use. `left_out` names the households whose day is not known to be a pattern.
    """

    scenario: Scenario = field(repr=False)
    status: Status
    fit: BenefitFit = field(repr=False)
    choices: list[Choice] = field(repr=False)
    left_out: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def benefits(self) -> dict[str, float]:
        """By the name of the activity."""
        return {name: each.value for name, each in self.fit.benefits.items()}

    @property
    def standard_errors(self) -> dict[str, float]:
        """Of the benefits, from the inverse Hessian by the delta method."""
        return {name: each.standard_error for name, each in self.fit.benefits.items()}

    @property
    def scale(self) -> float | None:
        """In units of cost."""
        return self.fit.scale.value if self.fit.scale else None

    @property
    def log_likelihood(self) -> float | None:
        """At the estimate."""
        return self.fit.log_likelihood

    def _values(self) -> list[tuple[str, str, Value]]:
        """The kind, name and value of each number that the data give."""
        values = [("benefit", name, each) for name, each in self.fit.benefits.items()]
        values += [("difference", f"{name} less {base}", each) for (name, base), each in self.fit.differences.items()]
        return [*values, ("scale", "scale", self.fit.scale)] if self.fit.scale else values

    def rows(self) -> list[dict[str, Any]]:
        """One record for each benefit, difference and the scale, with its 95% interval."""
        return [
            dict(zip(_COLUMNS, (kind, name, *each, *each.interval), strict=True)) for kind, name, each in self._values()
        ]

    def to_dict(self) -> dict[str, Any]:
        """What `happviz estimate --json` prints."""
        differences = [
            {"activity": name, "less": base} | each._asdict() for (name, base), each in self.fit.differences.items()
        ]
        return {
            "status": self.status,
            "benefits": self.benefits,
            "standard_errors": self.standard_errors,
            "differences": differences,
            "unknown": dict(self.fit.unknown),
            "scale": self.scale,
            "scale_standard_error": self.fit.scale.standard_error if self.fit.scale else None,
            "log_likelihood": self.log_likelihood,
            "households_used": len(self.choices),
            "left_out": list(self.left_out),
            "notes": list(self.notes),
        }

    def to_frame(self) -> "pd.DataFrame":
        """The estimates as a table."""
        import pandas as pd

        return pd.DataFrame(self.rows(), columns=list(_COLUMNS))

    @property
    def _choice_columns(self) -> list[str]:
        return [*_CHOICE_COLUMNS, *(f"does_{name}" for name in self.fit.names)]

    def choice_rows(self, balanced: bool = False) -> list[dict[str, Any]]:
        """The choice table in long form: a record for each pattern of each household that was used.

        With `balanced`, every household lists every alternative, and those that it lacks are not `available`.
        """
        names, tables = self.fit.names, dict.fromkeys(choice.table for choice in self.choices)
        offered = {table: {each.performed.intersection(names): each for each in table.patterns} for table in tables}
        alternatives = dict.fromkeys(done for patterns in offered.values() for done in patterns)
        number_of = {done: number for number, done in enumerate(alternatives, 1)}
        rows = []
        for case, (household, table, chosen) in enumerate(self.choices, 1):
            for done in alternatives if balanced else sorted(offered[table], key=number_of.__getitem__):
                pattern = offered[table].get(done)
                rows.append(
                    {"case": case, "household": household, "alternative": number_of[done]}
                    | {"pattern": pattern_words(done), "chosen": int(pattern == chosen)}
                    | {"available": int(pattern is not None), "effort": pattern.effort if pattern else 0.0}
                    | {f"does_{name}": int(name in done) for name in names}
                )
        return rows

    def choice_table(self, balanced: bool = False) -> "pd.DataFrame":
        """`choice_rows` as a table."""
        import pandas as pd

        return pd.DataFrame(self.choice_rows(balanced), columns=self._choice_columns)

    def export(self, path: str | os.PathLike[str], balanced: bool = False) -> None:
        """Write `choice_rows` as a .csv file."""
        if Path(path).suffix.lower() != ".csv":
            raise InputError(f"{path}: the choice table is exported as .csv.")
        write_file(Path(path), write_csv(self.choice_rows(balanced), self._choice_columns))

    def summary(self) -> str:
        """What `happviz estimate` prints."""
        count = len(self.choices)
        lines = [f"{self.scenario.name}: benefits from {count:,} observed {'day' if count == 1 else 'days'}"]
        if values := self._values():
            width = max(len(name) for _, name, _ in values)
            lines.append(f"  {'':{width}}  {'estimate':>9}  {'std. error':>10}  95% interval")
            for _, name, each in values:
                low, high = each.interval
                lines.append(
                    f"  {name:{width}}  {each.value:9.3f}  {each.standard_error:10.3f}  {low:.3f} to {high:.3f}"
                )
            lines.append(f"Log-likelihood {self.log_likelihood:.3f}")
        else:
            lines.append("These days give no estimate.")
        return "\n".join([*lines, *(f"Note: {note}" for note in self.notes)])


def estimate_benefits(
    scenario: Scenario, observed: Mapping[str, Collection[str]], deadline: Deadline, executor: Executor | None = None
) -> Estimate:
    """The estimate from what each household did, by its name. One that is not named did only what it must."""
    tables = pattern_tables(scenario, deadline, executor)
    choices, no_pattern, unsettled = [], {}, []
    for household, table in zip(scenario.households, tables, strict=True):
        performed = with_required(household, observed.get(household.name, ()))
        if pattern := table.find(performed):
            choices.append(Choice(household.name, table, pattern))
        elif performed in table.undecided:
            unsettled.append(household.name)
        else:
            reasons = broken_groups(household, performed) or [f"No day performs exactly {pattern_words(performed)}."]
            no_pattern[household.name] = " ".join(reasons)
    fit = fit_benefits(choices, deadline)

    notes = [*fit.notes, *_left_out_notes(no_pattern, unsettled)]
    if unused := dict.fromkeys(name for table in tables for name in table.choices if name not in fit.names):
        notes.append(f"Only households that were left out could choose {listing(list(unused))}.")
    if silent := sum(household.name not in observed for household in scenario.households):
        notes.append(
            "1 household has no row, and is taken to have done only what it must."
            if silent == 1
            else f"{silent:,} households have no row, and are taken to have done only what they must."
        )
    if any(each.benefit and each.name in fit.names for h in scenario.households for each in h.activities):
        notes.append("The scenario's own benefits are not used.")
    status: Status = "optimal" if all(table.proven for table in tables) else "feasible" if choices else "unknown"
    notes += [*table_notes(scenario, tables), *scenario.notes]
    return Estimate(scenario, status, fit, choices, (*no_pattern, *unsettled), tuple(notes))


def _left_out_notes(no_pattern: Mapping[str, str], unsettled: Sequence[str]) -> list[str]:
    """Sentences that name the households that are left out. `no_pattern` gives the reason for each."""
    named = list(no_pattern)
    notes = [f"{name} is left out, since its day is no pattern. {no_pattern[name]}" for name in named[:_MOST_NAMED]]
    if more := named[_MOST_NAMED:]:
        notes.append(f"So are {len(more):,} more: {_some_of(more)}.")
    if unsettled:
        notes.append(f"Left out, since no plan for their day was found within the limits: {_some_of(unsettled)}.")
    return notes


def _some_of(names: Sequence[str]) -> str:
    return listing([*names[:_MOST_NAMED], "others"] if len(names) > _MOST_NAMED else names)
