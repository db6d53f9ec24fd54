"""One HTML file with the answer, the day, its inputs and reasons, the figures and the scenario itself."""

import datetime
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from markupsafe import Markup

from happviz import figures
from happviz.analysis.benefits import margin_rows
from happviz.analysis.compare import describe_change, side_by_side
from happviz.analysis.slack import HOW_TO_READ, slack_of
from happviz.analysis.titles import retitled_plan
from happviz.figures.arc_table import arc_rows
from happviz.figures.benefit_ranking import ranking
from happviz.figures.theme import Spec, retitled
from happviz.figures.view import View
from happviz.formats.resolve import portable
from happviz.formats.scenarios.toml import write_toml
from happviz.report.benefit_sliders import Panel, WhatIf, what_if
from happviz.report.differences import first_differences
from happviz.report.html_parts import table_html, templates
from happviz.report.input_tables import as_tables, as_typed, prices
from happviz.report.plan_in_words import three_sentences, why_it_won
from happviz.report.plotly_script import plotly_js
from happviz.runtime.deadline import Deadline
from happviz.scenario.model import Scenario
from happviz.scenario.plan import amount
from happviz.scenario.result import Result
from happviz.scenario.words import cost_sum, itineraries

MOST_HOUSEHOLDS_DRAWN = 3
_COMPARED = "Compared with the kept day"
_HOW_TO_SLIDE = (
    "Move any of the benefits, and the day follows. A mark shows where one changes the plan. "
    "Effort is a plan's cost without its benefits. A benefit that cannot change the plan has no slider."
)
_LEFT_OUT = "This is a hand-out, so it does not say at what benefits the plan would change."
ANALYSIS_SECONDS = 15
SLACK_SECONDS = 4  # of those


class Heading(NamedTuple):
    """The first screen of a report."""

    title: str
    description: str
    headline: str
    status: str
    sentences: Sequence[str]
    author: str = ""
    question: str = ""
    answer: str = ""
    cost_sum: str = ""
    figures: Sequence[Spec] = ()
    notes: Sequence[str] = ()


class Section(NamedTuple):
    """A heading with its prose, figures and titled tables. One that is `folded` is printed only once it is opened."""

    title: str
    text: str = ""
    figures: Sequence[Spec] = ()
    tables: Sequence[tuple[str, Markup]] = ()
    panels: Sequence[Panel] = ()
    points: Sequence[str] = ()
    folded: bool = False


def file_stem(scenario: Scenario, signed: bool = False) -> str:
    """A file name after the scenario, and if `signed` its author, that every system takes."""
    parts = (scenario.name, scenario.author) if signed else (scenario.name,)
    stems = ["-".join(re.findall(r"[^\W_]+", part.lower().replace("'", "")))[:40].strip("-") for part in parts]
    stem = "-".join(filter(None, [stems[0] or "day", *stems[1:]]))
    return f"{stem}-day" if re.fullmatch(r"con|prn|aux|nul|(com|lpt)\d", stem) else stem  # devices on Windows


def _step_by_step(result: Result, name: str, of: str, folded: bool) -> Iterator[Section]:
    """The itineraries of the household `name`, if it goes out. `of` ends each title, as in " of H1"."""
    view = View(result, name)
    if view.plan and (told := itineraries(retitled_plan(view.plan, view.titles))):
        time = view.clock.time
        tours = [
            (title, table_html([{"from": time(a), "to": time(b), "what": words} for a, b, words in rows]))
            for title, rows in told
        ]
        routes = [figures.street_map.spec(result, None, name)] if view.streets else []
        timeline = [figures.timeline.spec(result, name)] if folded else []
        yield Section(f"The day{of}, step by step", "", timeline + routes, tours, folded=folded)


def _technical(result: Result, name: str, of: str) -> Iterator[Section]:
    """The costs, networks, prisms and states of the household `name`. `of` ends each title."""
    view = View(result, name)
    if view.plan:
        drawings = (figures.costs, figures.trajectories, figures.trajectories_3d)
        yield Section(f"Costs and trajectories{of}", "", [drawing.spec(result, name) for drawing in drawings])
    networks = [figures.network.spec(result, name), figures.modified_network.spec(result, name)]
    yield Section(f"The networks{of}", "The modified network turns cars and activities into nodes and links.", networks)
    prisms = [figures.prism.spec(result, person, name) for person in view.with_prism]
    prisms.append(figures.prism_3d.spec(result, None, name))
    yield Section(
        f"The prisms{of}", "A prism holds every place and time from which the day can still be finished.", prisms
    )
    if not view.rules.has_states:
        return
    graphs = [figures.state_graph.spec(result, driver, name) for driver in view.drivers]
    graphs.append(figures.node_arcs.spec(result, None, None, name))
    arcs = [("The chosen arcs", table_html(arc_rows(result, name)))] if view.tours else []
    yield Section(f"The states and arcs{of}", "A state records what a car has served so far.", graphs, arcs)


def _sliders(found: WhatIf) -> Iterator[Section]:
    """The benefit sliders, or why a day with a choice of activities has none."""
    if found.panels or found.caveats:
        text = _HOW_TO_SLIDE if found.panels else ""
        yield Section("What if a benefit changed?", text, panels=found.panels, points=found.caveats)


def _break_points(found: WhatIf) -> Iterator[Section]:
    if any(each.threshold is not None for each in found.margins):
        text = "Each break point is exact, with all other inputs as they are."
        tables = [("Break points", table_html(margin_rows(found.margins, titled=True)))]
        yield Section("The break points", text, [ranking.spec(found.margins)], tables)


def _slack(result: Result, deadline: Deadline) -> Iterator[Section]:
    """How far each activity can move and which limits bind, if there is an optimum to measure that from."""
    found = slack_of(result, deadline, MOST_HOUSEHOLDS_DRAWN)
    if found.activities or found.binding:
        tables = [("How far each beginning can move", table_html(found.shown_rows()))] if found.activities else []
        yield Section(
            "How much slack is there?", HOW_TO_READ, tables=tables, points=found.limit_sentences() + found.notes
        )


def _comparison(kept: Result, result: Result) -> Section:
    """What differs between an earlier day that the user kept and this one: inputs, outcomes and timelines."""
    rows = [
        {key: row[key] for key in ("what", "kept", "now")}
        for row in side_by_side(kept, result)
        if row["kind"] == "outcome" and (row["kept"] != row["now"] or row["what"] == "cost")
    ]
    text = f'The kept day is "{kept.scenario.name}". {kept.headline} Since then: {describe_change(kept, result)}'
    days = (kept, result, "The kept day"), (result, kept, "This day")
    drawn = [retitled(figures.timeline.spec(day, None, [other]), title) for day, other, title in days if day.households]
    points = first_differences(kept.scenario, result.scenario)
    return Section(_COMPARED, text, drawn, [("Outcomes", table_html(rows))], points=points)


def _sections(result: Result, typed: Scenario, kept: Result | None, quoted: Sequence[str]) -> Iterator[Section]:
    """All that follows the first screen, in order. `typed` is the scenario as it would be saved."""
    households, deadline = result.scenario.households, Deadline(ANALYSIS_SECONDS)
    drawn = {h.name: f" of {h.name}" if len(households) > 1 else "" for h in households[:MOST_HOUSEHOLDS_DRAWN]}
    found = WhatIf([], [], [], _LEFT_OUT) if typed.hand_out else what_if(result, deadline.share(0.7))
    if len(households) > 1 and (plans := result.households or result.partial):
        rows = [{"household": p.name, "cost": amount(p.cost), "performed": ", ".join(p.performed)} for p in plans]
        text = f"The first {MOST_HOUSEHOLDS_DRAWN} are drawn below." if len(rows) > MOST_HOUSEHOLDS_DRAWN else ""
        yield Section("Households", text, tables=[("Costs", table_html(rows))])
    yield Section("What was entered", prices(typed), tables=as_typed(typed), folded=len(households) > len(drawn))
    if result.households:
        reasons = why_it_won(result, found.margins, deadline, next_best=not typed.hand_out)
        yield Section("Why this plan won", points=[*reasons, *filter(None, [found.margins_note])])
    yield from _sliders(found)
    yield from _slack(result, deadline.at_most(SLACK_SECONDS))
    if kept:
        yield _comparison(kept, result)
    elif quoted:
        text = "These are the words of the report that was handed in. Its kept day could not be solved again."
        yield Section(_COMPARED, text, points=quoted)
    for number, (name, of) in enumerate(drawn.items()):
        yield from _step_by_step(result, name, of, folded=number > 0)
    charts = [figures.link_loads.spec(result)] if result.congestion != "none" and result.households else []
    if result.history:
        charts.append(figures.bounds.spec(result))
    technical = list(_break_points(found))
    if charts:
        technical.append(Section("Congestion and bounds" if result.congestion != "none" else "Bounds", figures=charts))
    technical += [section for name, of in drawn.items() for section in _technical(result, name, of)]
    technical.append(Section("The input tables", "A blank cell is the default.", tables=as_tables(typed)))
    yield from (section._replace(folded=True) for section in technical)


def render(
    heading: Heading, sections: Sequence[Section], toml: str = "", index: str = "", stem: str = "", kept: str = ""
) -> str:
    """A page that needs no network. `toml` is its scenario, saved as `stem`, and `index` the page that lists it.

    `kept` is the scenario that it is compared with, so that whoever marks it can compare them again.
    """
    return (
        templates()
        .get_template("report.html")
        .render(
            heading=heading,
            sections=sections,
            toml=toml,
            index=index,
            stem=stem,
            kept=kept,
            today=datetime.date.today(),
            plotly=plotly_js(),
        )
    )


def report_html(result: Result, index: str = "", kept: Result | None = None, quoted: Sequence[str] = ()) -> str:
    """The HTML of a solve's report, compared with a `kept` one if given. `index` links to the page that lists it.

    `quoted` are the sentences of an earlier comparison, which are shown if there is no `kept` day.
    A scenario that is a `hand_out` gets no sliders, break points or next-best plans.
    """
    scenario, typed = result.scenario, portable(result.scenario)
    heading = Heading(
        title=scenario.name,
        description=scenario.description,
        headline=result.headline,
        status=result.status,
        sentences=[*filter(None, [" ".join(three_sentences(result))]), *result.reasons],
        author=scenario.author,
        question=scenario.question,
        answer=scenario.answer,
        cost_sum=cost_sum(result.households),
        figures=[figures.timeline.spec(result)] if result.households else [],
        notes=result.notes,
    )
    sections, kept_toml = (
        list(_sections(result, typed, kept, quoted)),
        write_toml(portable(kept.scenario)) if kept else "",
    )
    return render(heading, sections, write_toml(typed), index, file_stem(scenario), kept_toml)
