"""What the report and the notebooks both put on a page: templates and plain tables."""

from collections.abc import Mapping, Sequence
from functools import cache

import jinja2
from markupsafe import Markup

from happviz.scenario.plan import amount

MOST_ROWS_SHOWN = 300


@cache
def templates(package: str = "happviz.report") -> jinja2.Environment:
    """A package's templates. Everything put into them is escaped."""
    loader = jinja2.ChoiceLoader([jinja2.PackageLoader(name) for name in (package, "happviz.report")])
    return jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)


def table_html(rows: Sequence[Mapping[str, object]], order: Sequence[str] = ()) -> Markup:
    """Records as a table of the columns that any of them fills."""
    used = dict.fromkeys(column for row in rows for column in row)
    columns = [column for column in order or used if column in used]
    shown = [{k: amount(v) if isinstance(v, float) else v for k, v in row.items()} for row in rows[:MOST_ROWS_SHOWN]]
    return Markup(
        templates().get_template("table.html").render(columns=columns, rows=shown, more=len(rows) - len(shown))
    )
