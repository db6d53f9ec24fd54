import marimo

__generated_with = "0.26.1"
app = marimo.App(width="full", app_title="Sensitivity")

with app.setup:
    import marimo as mo
    from happviz.figures.ranking import ranking

    from happviz import figures, ui
    from happviz.analysis.benefits import benefit_map, margin_rows, margins
    from happviz.ui import quizzes, studio, varying


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    # At what benefit does the plan change?
    A **benefit** is what an activity is worth, in steps of travel, and the **cost** is travel and waiting less benefits.
    The paper tries two values by hand. Here is the whole answer: the optimal cost at every value, with each stretch
    named by its plan.
    """)


@app.cell
def _():
    desk = ui.desk("case_a", "sensitivity", "auto")
    editor, solver, engine = desk.controls
    desk.sidebar
    return desk, editor, engine, solver


@app.cell
def _(editor, engine, solver):
    result = solver.solve(editor, engine.value)
    return (result,)


@app.cell
def _(desk):
    curve, sweep, ranks, day = (ui.Plot() for _ in range(4))
    plans = varying.ClickableMap(desk.editor)
    one, across, upward = (
        ui.Chooser("Vary", "a4.benefit"),
        ui.Chooser("Across", "a3.benefit"),
        ui.Chooser("Upward", "a4.benefit"),
    )
    other = ui.Chooser("Sweep", "a2.start")
    curving, mapping, ranker, sweeping, asking = (ui.worker() for _ in range(5))
    return (
        across,
        asking,
        curve,
        curving,
        day,
        mapping,
        one,
        other,
        plans,
        ranker,
        ranks,
        sweep,
        sweeping,
        upward,
    )


@app.cell
def _(one, result):
    benefit = one.among(varying.benefits(result.scenario))
    benefit
    return (benefit,)


@app.cell
def _(curve, curving, day):
    mo.vstack([curving, curve, day], gap=0)


@app.cell
def _(benefit, curve, curving, day, result):
    found_curve = curving.compute(
        (result, benefit.value), lambda watch: varying.curve_around(result, benefit.value, watch)
    )
    curve.show_if(figures.cost_curve, found_curve)
    day.show(figures.timeline, result)
    return (found_curve,)


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    A benefit $b$ is earned once or not at all, so the optimal cost is $\min(C_\text{without},\; C_\text{with} - b)$.
    Two solves give both lines, and they cross at the exact break point. In example A the links to mall 2 and the pool
    are **inferred**, so its break points are not results of the paper.

    ## Two benefits at once
    Each region has one plan. **Click the map** to load that point.
    """)


@app.cell
def _(across, result, upward):
    first, second = across.among(varying.benefits(result.scenario)), upward.among(varying.benefits(result.scenario))
    mo.hstack([first, second], justify="start", wrap=True)
    return first, second


@app.cell
def _(mapping, plans, ranker, ranks):
    mo.vstack([mapping, ranker, ui.beside(plans.plot, ranks, widths=[1.2, 1])], gap=0)


@app.cell
def _(first, mapping, plans, result, second):
    _pair = (first.value, second.value)
    found_map = mapping.compute(
        (result, _pair), lambda watch: benefit_map(result.scenario, *_pair, watch) if all(_pair) else None
    )
    plans.show(found_map)
    return (found_map,)


@app.cell
def _(ranker, ranks, result):
    found_margins = ranker.compute(result, lambda watch: margins(result, watch))
    ranks.show_if(ranking, found_margins)
    return (found_margins,)


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    ## Windows, durations and link times
    Times move in whole steps, so each step is solved. A grey stretch has no feasible day. `a1.start` slides the whole
    window; `a1.start_first` and `a1.start_last` move one end.
    """)


@app.cell
def _(other, result):
    swept = other.among(varying.other_inputs(result.scenario))
    swept
    return (swept,)


@app.cell
def _(sweep, sweeping):
    mo.vstack([sweeping, sweep], gap=0)


@app.cell
def _(result, sweep, sweeping, swept):
    found_sweep = sweeping.compute(
        (result, swept.value), lambda watch: varying.curve_around(result, swept.value, watch)
    )
    sweep.show_if(figures.cost_curve, found_sweep)
    return (found_sweep,)


@app.cell
def _(found_curve, found_map, found_margins, found_sweep):
    mo.hstack(
        [
            ui.csv_download("Curve CSV", "curve.csv", found_curve.point_rows() if found_curve else []),
            ui.csv_download("Map CSV", "map.csv", found_map.rows() if found_map else []),
            ui.csv_download("Ranking CSV", "ranking.csv", margin_rows(found_margins or [])),
            ui.csv_download("Sweep CSV", "sweep.csv", found_sweep.point_rows() if found_sweep else []),
        ],
        justify="start",
        wrap=True,
    )


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    ## Why not?
    """)


@app.cell
def _(asking):
    asking


@app.cell
def _(asking, result):
    studio.explanations(result, asking)


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    ## Try it on another day
    """)


@app.cell
def _(desk):
    notice = ui.worker()
    picker, upload = studio.openers(desk.editor, notice.widget)
    mo.vstack([mo.hstack([picker, upload], justify="start", wrap=True), notice, desk.tables])


@app.cell
def _(desk):
    _a, _b = ui.Asker(desk.editor, "case_a"), ui.Asker(desk.editor, "case_b")
    ui.predictions(
        quizzes.break_point(_a, "How high must the benefit of mall 2 (a3) be before p2 goes there?", "a3", (12, 18)),
        quizzes.break_point(_b, "In example B, at what benefit is sport (a3) worth the extra trips?", "a3", (10, 16)),
        _a.feasible("The meeting (a1) lasts 105 steps, not 60. Is there still a feasible day?", {"a1.duration": 105}),
    )


if __name__ == "__main__":
    app.run()
