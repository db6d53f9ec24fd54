"""What a live report's worker runs: the studio's working area, on the report's day."""

from happviz.formats.resolve import Resolver
from happviz.formats.scenarios.toml import read_toml
from happviz.widgets.page_host import PageHost, Post, slot_html
from happviz.widgets.working_area import AREA_CSS, WorkingArea


async def start(toml: str, name: str, post: Post) -> PageHost:
    """Show the scenario in `toml`, or the reader's work on it that is stored under `name`."""
    area = WorkingArea(Resolver()(read_toml(toml, "The report")), name, persistent=True)
    return PageHost(area.widgets, area.html(slot_html), AREA_CSS, post)
