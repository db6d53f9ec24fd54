"""A verdict box that solves a scenario and states the result in words."""

import math
from collections.abc import Callable
from functools import partial

from happviz.analysis.compare import describe_change
from happviz.analysis.missing_times import MissingTime, missing_time
from happviz.analysis.patterns import result_from
from happviz.api import solve
from happviz.runtime.background_job import TIME_LIMIT, publish_if_better
from happviz.runtime.deadline import Deadline, Progress
from happviz.runtime.stored_values import STORED_NOTE
from happviz.scenario.cache_keys import cache_key
from happviz.scenario.model import Scenario
from happviz.scenario.plan import amount
from happviz.scenario.result import Result
from happviz.scenario.words import activity_titles, cost_sum
from happviz.widgets.break_points import kept_tables
from happviz.widgets.editor import Editor
from happviz.widgets.long_solves import solve_here_or_apart
from happviz.widgets.repair_labels import repair_label
from happviz.widgets.verdict import Button, Tone
from happviz.widgets.worker import Worker

ENGINE_NAMES = {
    "auto": "auto",
    "CBC": "cbc",
    "HiGHS": "highs",
    "dp": "dp",
    "Lagrangian": "lagrangian",
    "Appendix A": "appendix",
}
_TONES: dict[str, Tone] = {"optimal": "good", "feasible": "unsure"}
_MOST_ACTIVITIES_LISTED = 12


class Solver(Worker):
    """Solves a scenario in the background, and says what it costs and what changed since the last one."""

    result: Result  # what `solve` last returned
    editor: Editor | None = None  # where the last scenario came from, if from an editor
    scenario_given: Scenario | None = None  # that scenario before `adapt`; downloads check it against the editor's
    missing: MissingTime | None = None  # the travel time that the editor's day still lacks
    _previous: Result | None = None
    _change = ""

    def solve(
        self,
        source: Scenario | Editor,
        engine: str = "auto",
        against: Result | None = None,
        adapt: Callable[[Scenario], Scenario] | None = None,
    ) -> Result:
        """The result for a scenario, or for the one in an editor. It has no plan until one is found.

        `adapt` changes the scenario first. The box tells the change from `against`, or else from the last result.
        """
        if isinstance(source, Scenario):
            self.editor, self.scenario_given = None, source
        else:  # an Editor, or a notebook's control that wraps one
            self.editor, self.scenario_given = source, source.read()
        scenario = adapt(self.scenario_given) if adapt else self.scenario_given
        result = self.run((cache_key(scenario), engine), partial(_look_up_or_solve, scenario, engine), shared=True)
        self.result = result or Result(scenario, "unknown", engine, 0.0)
        if result and self.error:
            self.say(*_headline(result), cost_sum(result.households), self.error, tone="unsure")
        elif result and not self.working:
            self._note_change(against or self._previous, result)
            if self.editor is not None and self.editor.problems:
                self._say_problem(self.editor)
            else:
                self._say_result(result)
        return self.result

    def _note_change(self, before: Result | None, result: Result) -> None:
        if before and result is not before:
            was_finished = bool(before.households) or not self.missing
            comparable = result.households and was_finished and _is_edit(before.scenario, result.scenario)
            self._change = describe_change(before, result) if comparable else ""
        self._previous = result

    def _say_problem(self, editor: Editor) -> None:
        footnote = "The figures show the last valid day." if editor.has_day else "There is no day to show yet."
        self.say("This edit is not applied yet", editor.problems[0]["message"], tone="bad", footnote=footnote)

    def _say_result(self, result: Result) -> None:
        footnote = f"{result.engine}, {result.seconds * 1000:,.1f} ms"
        self.missing = None if self.editor is None else missing_time(result)
        if self.editor is not None:
            self.editor.asked_pair = list(self.missing[:2]) if self.missing else []
        if result.households:
            self.say(
                *_headline(result),
                cost_sum(result.households),
                self._change or _performed_sentence(result),
                self.missing.question if self.missing else "",
                STORED_NOTE if STORED_NOTE in result.notes else "",
                tone="unsure" if self.missing else _TONES[result.status],
                footnote=footnote,
                more=[*result.reasons, *(note for note in result.notes if note != STORED_NOTE)],
            )
        elif self.missing:
            more = [*result.reasons, *result.notes] if self.missing.via_home else []
            self.say("A travel time is missing.", self.missing.question, tone="unsure", more=more)
        else:
            self._say_why_no_plan(result, footnote)

    def _say_why_no_plan(self, result: Result, footnote: str) -> None:
        """One sentence, the picture of the clash and one repair. The rest is folded."""
        sentences = [*([result.clash.sentence] if result.clash else []), *result.reasons, *result.notes]
        buttons = []
        if self.editor is not None:
            buttons = [
                Button(repair_label(result.scenario, each), partial(self.editor.apply_changes, each.changes))
                for each in result.repairs
            ]
        self.say(
            result.headline,
            *sentences[:1],
            tone="bad",
            footnote=footnote,
            buttons=buttons,
            more=sentences[1:],
            clash=result.clash,
        )

    def _words_for(self, best_so_far: Result) -> list[str]:
        return _headline(best_so_far, searching=True)


def _headline(result: Result, searching: bool = False) -> list[str]:
    """A title with the cost and, for a plan with no proof yet, a sentence on how much better one could be."""
    if result.status != "feasible" or result.cost is None or result.congestion in ("equilibrium", "ignore"):
        return [result.headline]
    cost = amount(result.cost)
    if result.bound is None:
        room = "It is not known how much cheaper another could be."
    else:
        most = math.ceil(round(10 * (result.cost - result.bound), 6)) / 10  # rounded up, so that it stays true
        room = f"Another could save at most {amount(most)}: no plan costs less than {amount(result.cost - most)}."
    if searching:
        return [
            f"Best plan so far: cost {cost}.",
            f"It keeps every rule, and the search for a cheaper one goes on. {room}",
        ]
    return [f"Best plan found: cost {cost}.", f"It keeps every rule, but the search ended before a proof. {room}"]


def _look_up_or_solve(scenario: Scenario, engine: str, progress: Progress) -> Result:
    """The result. Where only benefits have changed since a table of patterns was made, it comes from that."""
    tables = kept_tables(scenario) if engine == "auto" else []
    if tables and all(table.patterns for table in tables):
        return result_from(scenario, tables)
    return solve_here_or_apart(scenario, engine, TIME_LIMIT, progress, _publish)


def _publish(result: Result) -> None:
    """Show a plan found on the way, if it is cheaper than the one shown, or as cheap with a higher bound.

    It may be neither, since a solve that moves to another process starts again.
    """

    def rank(each: Result) -> tuple[float, float]:
        return each.cost or 0.0, math.inf if each.bound is None else -each.bound

    publish_if_better(result, lambda shown: rank(result) < rank(shown))


def _performed_sentence(result: Result) -> str:
    """Such as "Performed: work, swim.", or nothing if there is no plan."""
    if not result.households:
        return ""
    if len(result.performed) > _MOST_ACTIVITIES_LISTED:
        return f"{len(result.performed)} activities are performed."
    scenario = result.scenario
    titles = activity_titles(scenario.households[0], scenario.description) if len(scenario.households) == 1 else {}
    return f"Performed: {', '.join(titles.get(name, name) for name in result.performed) or 'nothing'}."


def _is_edit(before: Scenario, after: Scenario) -> bool:
    """Whether one scenario is a change of the other, not the same one or quite another."""
    return before.name == after.name and before != after


def solve_within(scenario: Scenario, engine: str, deadline: Deadline) -> Result:
    """`solve`, with the time limit and the progress reports of a deadline, such as `Worker.compute` gives."""
    return solve(scenario, engine, time_limit=deadline.left, progress=deadline.report)
