"""The core needs no compiled library but pydantic's, no thread and no child process, so that it runs in a browser."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

ABSENT = ("numpy", "shapely", "scipy", "pandas", "numba", "highspy", "ortools", "geopandas", "PIL", "multiprocessing")
CASES = Path(__file__).parent / "cases"
SOURCES = ["case_a", "case_b", "school_run", "errands", "student", str(CASES / "natural" / "after_school_club.toml")]


def take_away_what_a_browser_lacks():
    import os
    import threading

    def no_thread(*_args, **_kwargs):
        raise RuntimeError("can't start new thread")

    def no_process(*_args, **_kwargs):
        raise OSError("no processes here")

    assert not set(ABSENT) & set(sys.modules)
    sys.modules.update(dict.fromkeys(ABSENT))
    threading.Thread.start = no_thread
    subprocess.Popen.__init__ = os.fork = os.posix_spawn = os.system = no_process


def refusals():
    """What is said where capacity binds, which needs a compiled solver."""
    import happviz

    said = []
    for sample in ("case_c", "town"):
        with pytest.raises(happviz.LimitError) as refusal:
            happviz.solve(sample)
        said.append(str(refusal.value))
    return said


def use_the_core():
    """Load, solve, explain, draw and report. Returns the answers that must not depend on what is installed."""
    import happviz
    from happviz import figures
    from happviz.analysis.benefits import benefit_key, margin
    from happviz.figures.arc_table import arc_rows
    from happviz.figures.benefit_ranking import ranking
    from happviz.figures.diamond import diamond
    from happviz.figures.dp_labels import labels
    from happviz.figures.routes import routes
    from happviz.figures.state_counts import state_counts
    from happviz.report.page import report_html
    from happviz.runtime.deadline import Deadline

    of_other_things = {"arc_table", "cost_curve", "cumulative_curves", "queue_map", "trip_time_index"}
    drawings = [routes, *(getattr(figures, name) for name in figures.__all__ if name not in of_other_things)]
    scenarios = [happviz.load(source) for source in SOURCES]
    assert {scenario.rules for scenario in scenarios} == {"paper", "everyday"}
    assert any(node.x is not None for node in scenarios[0].nodes)
    scenarios += [scenario.model_copy(update={"nodes": ()}) for scenario in (scenarios[0], scenarios[4])]
    scenarios.append(happviz.load("case_a", {"a1.start": [2, 3]}))
    household = scenarios[0].households[0]
    neighbour = household.model_copy(update={"name": "next door"})
    scenarios.append(scenarios[0].model_copy(update={"households": (household, neighbour)}))
    answers = []
    for scenario in scenarios:
        result = happviz.solve(scenario)
        for drawing in drawings:
            assert json.loads(drawing(result).to_json())["layout"]["title"]
        assert "The prisms" in report_html(result)
        assert bool(arc_rows(result)) == (result.status == "optimal")
        shapes = [drawing.spec(scenario)["data"] for drawing in (figures.network, figures.prism, figures.prism_3d)]
        assert all(shapes)
        answers.append([result.status, result.cost, list(result.reasons), shapes])
    curve, result = happviz.sensitivity("case_a", "a3.benefit", 0, 40), happviz.solve("case_a")
    margins = [margin(result, benefit_key(result.scenario, "a3.benefit"), Deadline())]
    for figure in (
        figures.cost_curve(curve),
        figures.bounds(happviz.solve("case_a", "lagrangian")),
        ranking(margins),
        labels(result, 30),
        state_counts(result.scenario),
        diamond(60, 12),
    ):
        assert figure.data
    answers.append([happviz.explain("case_a", "a4"), happviz.explain("student", "training")])
    answers.append([regime.high for regime in curve.regimes])
    answers.append([each.cost for each in happviz.alternatives("case_a", 3)])
    answers.append([happviz.chances("school_run", 5).to_dict(), happviz.infer("case_a", "a3,a4").to_dict()])
    answers.append(happviz.estimate(CASES / "choice/town.toml", CASES / "choice/observed.csv").to_dict())
    return json.loads(json.dumps(answers))


def test_the_core_gives_the_same_answers_in_plain_python():
    root = Path(__file__).parents[1]
    bare = subprocess.run([sys.executable, "-m", __name__], cwd=root, capture_output=True, text=True, timeout=600)
    if bare.returncode:
        pytest.fail(bare.stderr)
    answers, (small, large) = json.loads(bare.stdout)
    assert "neither can be started here" in small
    assert "Capacity binds, which needs num" in large
    assert [status for status, *_ in answers[:10]] == ["optimal"] * 8 + ["infeasible", "optimal"]
    assert answers == use_the_core()


if __name__ == "__main__":
    take_away_what_a_browser_lacks()
    print(json.dumps([use_the_core(), refusals()]))
