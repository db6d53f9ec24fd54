"""The tabs about benefits: where each changes the plan, and which would explain a day that someone really had."""

from typing import NamedTuple

from happviz.analysis.benefits import BenefitMap, Margin, benefit_map, margin, useful_range
from happviz.analysis.choice.inference import infer_benefits
from happviz.analysis.restrict import ActivityIndex
from happviz.analysis.sensitivity import Sensitivity, vary
from happviz.analysis.titles import title_of
from happviz.figures.cost_curve import cost_curve
from happviz.figures.plan_map import plan_map
from happviz.runtime.deadline import Deadline
from happviz.scenario.edit import path_of
from happviz.scenario.model import Scenario
from happviz.scenario.plan import amount
from happviz.scenario.result import Result
from happviz.solvers.efforts import ways_to_meet_goals
from happviz.widgets.break_points import make_tables
from happviz.widgets.solver import Solver
from happviz.widgets.tab_panel import TabPage
from happviz.widgets.tabs.the_day import has_plan

_MOST_LISTED = 16


class _Explored(NamedTuple):
    margins: list[Margin]
    curve: Sensitivity
    plans: BenefitMap | None


def _choices(scenario: Scenario) -> dict[str, ActivityIndex]:
    """The activities that may be skipped or have an alternative, by the paths of their benefits."""
    found = {}
    for h, household in enumerate(scenario.households):
        open_names = {name for ways in ways_to_meet_goals(household) if len(ways) > 1 for way in ways for name in way}
        for i, activity in enumerate(household.activities):
            if activity.name in open_names:
                found[path_of(scenario, ("households", h, "activities", i, "benefit"))] = (h, i)
    return found


def _has_choices(page: TabPage, scenario: Scenario, choices: dict[str, ActivityIndex]) -> bool:
    """Whether there are benefits to explore. If not, the page says why."""
    if scenario.hand_out:
        page.text("This day is a hand-out, so its break points are yours to find. Try the sliders.")
    elif not choices:
        page.text('Every activity must be done, so no benefit can change the plan. Make one a "may" to explore it.')
    else:
        return True
    return False


def _title(scenario: Scenario, path: str) -> str:
    return title_of(scenario, path.removesuffix(".benefit"))


def _explore(result: Result, choices: dict[str, ActivityIndex], first: str, second: str, limit: Deadline) -> _Explored:
    """The break points of `choices`, the cost curve of the benefit at the path `first`, and its map with `second`."""
    make_tables(result.scenario, limit.share(0.5))  # with them, what follows needs no solve
    margins = {path: margin(result, key, limit) for path, key in choices.items()}
    curve = vary(result.scenario, first, *useful_range(margins[first].benefit, margins[first].threshold or 0), limit)
    plans = benefit_map(result.scenario, first, second, limit) if second else None
    return _Explored(list(margins.values()), curve, plans)


def _fate(found: Margin) -> str:
    if found.threshold is None:
        return "done whatever it is worth" if found.performed else "fits in no day"
    return f"{'done; dropped below' if found.performed else 'left out; done above'} {amount(found.threshold)}"


def explore(page: TabPage, solver: Solver) -> None:
    """Each break point, the cost curve of one benefit, and the map of plans for two."""
    result = solver.result
    all_choices = _choices(result.scenario)
    if not _has_choices(page, result.scenario, all_choices) or not has_plan(page, solver, proven=True):
        return
    choices = dict(list(all_choices.items())[:_MOST_LISTED])
    titles = {path: _title(result.scenario, path) for path in choices}
    first = page.choice("Cost curve of", titles)
    others = {path: title for path, title in titles.items() if path != first}
    second = page.choice("Map of plans with", others) if others else ""
    key = (result.scenario, first, second)
    if found := page.compute(key, lambda deadline: _explore(result, choices, first, second, deadline)):
        page.table([{"activity": m.title, "benefit": m.benefit, "break point": _fate(m)} for m in found.margins])
        page.figure(cost_curve, found.curve)
        page.figure(plan_map, found.plans)
    if len(all_choices) > len(choices):
        page.text(f"These are the first {len(choices)} of {len(all_choices)} activities that may be left out.")


def really_did(page: TabPage, solver: Solver) -> None:
    """Tick boxes for a pattern, and the least change of benefits that makes it a best day."""
    result, editor = solver.result, solver.editor
    scenario, choices = result.scenario, _choices(result.scenario)
    if not _has_choices(page, scenario, choices) or not has_plan(page, solver) or editor is None:
        return
    homes = {str(h): scenario.households[h].name for h, _ in choices.values()}
    h = int(page.choice("Household", homes) if len(homes) > 1 else next(iter(homes)))
    paths = {scenario.households[h].activities[i].name: path for path, (own, i) in choices.items() if own == h}
    titles = {name: _title(scenario, path) for name, path in paths.items()}
    done = page.ticks("Tick what you did, besides what you must", titles, result.households[h].performed)
    found = page.compute((scenario, h, tuple(done)), lambda deadline: infer_benefits(scenario, h, done, deadline))
    if found is None:
        return
    page.text(found.headline, *found.reasons, *found.notes)
    if changed := found.changed:
        page.table(
            [
                {"activity": titles[name], "benefit now": found.before[name], "would be": changed[name]}
                for name in changed
            ]
        )
        page.text(
            "Other changes of that size may do too. Your day then ties for best, and the plan may show its rival."
        )
        page.button("Use these benefits", lambda: editor.apply_changes({paths[n]: v for n, v in changed.items()}))
