"""The cut-down plotly.js."""

import json

import pytest

import happviz
from happviz import figures
from happviz.report.plotly_script import KINDS, KNOWN_VERSIONS, plotly_js, trimmed, whole_plotly
from happviz.widgets.static_files import read_static


def test_only_a_known_version_is_cut():
    known = any(f"plotly.js v{version}\n" in whole_plotly()[:200] for version in KNOWN_VERSIONS)
    assert (len(plotly_js()) < len(whole_plotly()) / 2) == known
    other = whole_plotly().replace("plotly.js v", "plotly.js v9", 1)
    assert trimmed(other) == other


def test_every_kind_that_is_kept_draws(page):
    page.add_script_tag(content=plotly_js())
    data = [{"type": kind, "x": [0, 1, 0], "y": [0, 0, 1], "z": [1, 2, 3]} for kind in KINDS]
    draw = (
        "async data => (await Plotly.newPlot(document.body, data))._fullData.map(trace => trace.visible && trace.type)"
    )
    assert page.evaluate(draw, data) == list(KINDS)


@pytest.mark.parametrize(("kind", "asks"), [("bar", False), ("pie", True)])
def test_a_plot_of_another_kind_gets_the_whole_library(page, kind, asks):
    spec = figures.costs.spec(happviz.solve("case_a"))
    spec["data"] = [{"type": kind, "values": [1, 2], "y": [1, 2]}]
    page.add_script_tag(content=plotly_js())
    page.add_script_tag(
        content=read_static("dom.js", "fit_figure.js", "plot.js").replace("export default", "window.widget =")
    )
    page.evaluate(
        """([figure, library]) => {
          const heard = {};
          const send = () => { window.asked = true; heard["msg:custom"]({ library }); };
          const on = (event, call) => { heard[event] = call; };
          const model = { get: (key) => key === "figure" && figure, on, send };
          document.body.replaceChildren(document.createElement("div"));
          widget.render({ model, el: document.body.firstChild });
        }""",
        [json.dumps(spec), whole_plotly()],
    )
    assert page.locator("[data-drawn]").evaluate("plot => plot._fullData[0].type") == kind
    assert page.evaluate("Boolean(window.asked)") == (asks and plotly_js() != whole_plotly())
