"""Arranging a lesson's page: paragraphs, tables, the sidebar and columns."""

import html
from collections.abc import Mapping, Sequence

import marimo as mo

from happviz.report.html_parts import table_html
from happviz.ui.marimo_internals import keep_alive

HOME_LINK = "<a class='happviz-home' href='../'>← happviz lessons</a>"


def text(words: str) -> mo.Html:
    """A paragraph that shows users' text as typed. (`mo.md` would interpret it.)"""
    return mo.Html(f"<p style='margin:4px 0;white-space:pre-line'>{html.escape(words)}</p>")


def table(rows: Sequence[Mapping[str, object]], empty: str = "There is nothing to list.") -> mo.Html:
    """Rows, each a mapping from column to value, as a plain table. With no rows, the text `empty`."""
    if not rows:
        return text(empty)
    return mo.Html(f"<div tabindex='0' style='max-height:430px;overflow:auto'>{table_html(rows)}</div>")


def sidebar(*controls: object) -> mo.Html:
    """A result and its controls, which stay in view: beside the figures, or on a narrow screen below them."""
    first, *rest = [mo.as_html(control) for control in controls] or [mo.Html("")]
    others = "".join(f"<div>{control.text}</div>" for control in rest)
    below = f"<div class='happviz-controls'>{others}{HOME_LINK}</div>"
    panel = f"<div class='happviz-side'><div>{first.text}</div>{below}</div>"
    side = mo.sidebar(mo.Html(panel), width="290px")
    keep_alive(side, controls)
    return side


def beside(*items: object, widths: Sequence[float] | None = None) -> mo.Html:
    """Items side by side, with widths in the proportions given. On a narrow screen they wrap."""
    shares = widths or [1] * len(items)
    cells = "".join(
        f"<div style='flex:{share} 1 {share * 230}px;min-width:0'>{mo.as_html(item).text}</div>"
        for item, share in zip(items, shares, strict=True)
    )
    return mo.Html(f"<div style='display:flex;flex-wrap:wrap;gap:12px'>{cells}</div>")
