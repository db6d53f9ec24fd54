"""One HTML file with the inputs, the result, the figures and the scenario itself."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from markupsafe import Markup

from happviz import figures
from happviz.analysis.benefits import margin_rows
from happviz.figures.arc_table import arc_rows
from happviz.figures.ranking import ranking
from happviz.figures.theme import Spec
from happviz.figures.view import View
from happviz.formats.resolve import portable
from happviz.formats.scenarios.tables import COLUMNS, to_tables
from happviz.formats.scenarios.toml import write_toml
from happviz.report.assets import plotly_js, table_html, templates
from happviz.report.explore import explorer
from happviz.scenario.plan import amount
from happviz.scenario.result import Result
from happviz.scenario.words import itineraries

MOST_HOUSEHOLDS_DRAWN = 3


class Heading(NamedTuple):
    """The top of a report."""

    title: str
    description: str
    headline: str
    status: str
    sentences: Sequence[str]


class Section(NamedTuple):
    """A heading with its prose, figures and titled tables."""

    title: str
    text: str = ""
    figures: Sequence[Spec] = ()
    tables: Sequence[tuple[str, Markup]] = ()
    explore: Mapping[str, object] | None = None


def _household_sections(result: Result, name: str) -> Iterator[Section]:
    view = View(result, name)
    of = f" of {name}" if len(result.scenario.households) > 1 else ""
    if view.plan:
        time = view.clock.time
        tours = [
            (title, table_html([{"from": time(a), "to": time(b), "what": words} for a, b, words in rows]))
            for title, rows in itineraries(view.plan)
        ]
        drawings = (figures.timeline, figures.costs, figures.trajectories, figures.trajectories_3d)
        routes = [figures.street_map.spec(result, None, name)] if view.streets else []
        yield Section(f"The day{of}", "", routes + [drawing.spec(result, name) for drawing in drawings], tours)
    networks = [figures.network.spec(result, name), figures.modified_network.spec(result, name)]
    yield Section(f"The networks{of}", "The modified network turns cars and activities into nodes and links.", networks)
    prisms = [figures.prism.spec(result, person, name) for person in view.with_prism]
    prisms.append(figures.prism_3d.spec(result, None, name))
    yield Section(
        f"The prisms{of}", "A prism holds every place and time from which the day can still be finished.", prisms
    )
    if result.scenario.everyday:
        return
    graphs = [figures.state_graph.spec(result, driver, name) for driver in view.drivers]
    graphs.append(figures.node_arcs.spec(result, None, None, name))
    arcs = [("The chosen arcs", table_html(arc_rows(result, name)))] if view.tours else []
    yield Section(f"The states and arcs{of}", "A state records what a car has served so far.", graphs, arcs)


def _sensitivity_section(result: Result) -> Iterator[Section]:
    margins, note, data = explorer(result)
    if margins or note:
        text = f"Each break point is exact, with all other inputs as they are. {note}"
        tables = [("Break points", table_html(margin_rows(margins)))] if margins else []
        yield Section("What if a benefit changed?", text, [ranking.spec(margins)] if margins else [], tables, data)


def _sections(result: Result) -> Iterator[Section]:
    households = result.scenario.households
    if len(households) > 1 and (plans := result.households or result.partial):
        rows = [{"household": p.name, "cost": amount(p.cost), "performed": ", ".join(p.performed)} for p in plans]
        text = f"The first {MOST_HOUSEHOLDS_DRAWN} are drawn below." if len(rows) > MOST_HOUSEHOLDS_DRAWN else ""
        yield Section("Households", text, tables=[("Costs", table_html(rows))])
    charts = [figures.link_loads.spec(result)] if result.congestion != "none" and result.households else []
    if charts := charts + [figures.bounds.spec(result) for _ in result.history[:1]]:
        yield Section("Congestion and bounds" if result.congestion != "none" else "Bounds", figures=charts)
    drawn = [
        section for each in households[:MOST_HOUSEHOLDS_DRAWN] for section in _household_sections(result, each.name)
    ]
    yield from (*drawn[:1], *_sensitivity_section(result), *drawn[1:])
    tables = to_tables(portable(result.scenario))
    hidden = ("format", "description", *["household"] * (len(households) == 1))
    inputs = [
        (table.capitalize(), table_html(rows, [column for column in COLUMNS[table] if column not in hidden]))
        for table, rows in tables.items()
        if rows
    ]
    inferred = any(link.inferred for link in result.scenario.links)
    text = "A blank cell is the default." + " Inferred link times were worked back from published results." * inferred
    yield Section("Inputs", text, tables=inputs)


def render(heading: Heading, sections: Sequence[Section], toml: str = "", index: str = "") -> str:
    """A page that needs no network. `toml` is its scenario, and `index` the page that lists it."""
    template = templates().get_template("report.html")
    return template.render(heading=heading, sections=sections, toml=toml, index=index, plotly=plotly_js())


def report_html(result: Result, index: str = "") -> str:
    """The report of a solve."""
    scenario, sentences = result.scenario, [*result.reasons, *result.notes]
    if result.households:
        performed = ", ".join(result.performed[:30]) + ", and more" * (len(result.performed) > 30)
        checked = f"Solved by the {result.engine} engine, and replayed by the independent checker."
        sentences = [f"Performed: {performed or 'nothing'}.", *sentences, checked]
    heading = Heading(scenario.name, scenario.description, result.headline, result.status, sentences)
    return render(heading, list(_sections(result)), write_toml(portable(scenario)), index)
