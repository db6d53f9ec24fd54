import marimo

__generated_with = "0.26.1"
app = marimo.App(width="full", app_title="Sensitivity")

with app.setup:
    from functools import partial

    import marimo as mo

    from happviz import figures, ui
    from happviz.analysis.benefits import benefit_map, margin_rows, margins
    from happviz.analysis.sensitivity import vary
    from happviz.analysis.titles import input_title
    from happviz.figures.benefit_ranking import ranking
    from happviz.lessons import sensitivity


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
    lesson = ui.lesson_controls("case_a", "sensitivity", "auto")
    editor, solver, engine = lesson.controls
    lesson.sidebar
    return lesson, editor, engine, solver


@app.cell
def _(editor, engine, solver):
    result = solver.solve(editor, engine.value)
    return (result,)


@app.cell
def _(lesson):
    curve, sweep, ranks, day = (ui.Plot() for _ in range(4))
    plans = sensitivity.ClickableMap(lesson.editor)
    one, across, upward = (
        ui.Chooser("Vary", "a4.benefit"),
        ui.Chooser("Across", "a3.benefit"),
        ui.Chooser("Upward", "a4.benefit"),
    )
    other = ui.Chooser("Sweep", "a2.start")
    curve_worker, map_worker, ranking_worker, sweep_worker, explaining_worker = (ui.worker() for _ in range(5))
    return (
        across,
        explaining_worker,
        curve,
        curve_worker,
        day,
        map_worker,
        one,
        other,
        plans,
        ranking_worker,
        ranks,
        sweep,
        sweep_worker,
        upward,
    )


@app.cell
def _(one, result):
    benefit = one.among(sensitivity.benefits(result.scenario), partial(input_title, result.scenario))
    benefit
    return (benefit,)


@app.cell
def _(curve, curve_worker, day):
    mo.vstack([curve_worker, curve, day], gap=0)


@app.function
def curve_around(result, path, deadline):
    """The optimal cost as one input, such as "a3.benefit", varies around its present value."""
    if path is None:
        return None
    low, high = sensitivity.range_around(result, path, deadline)
    return vary(result.scenario, path, low, high, deadline)


@app.cell
def _(benefit, curve, curve_worker, day, result):
    found_curve = curve_worker.compute(
        (result, benefit.value), lambda deadline: curve_around(result, benefit.value, deadline)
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
    first, second = (
        across.among(sensitivity.benefits(result.scenario), partial(input_title, result.scenario)),
        upward.among(sensitivity.benefits(result.scenario), partial(input_title, result.scenario)),
    )
    mo.hstack([first, second], justify="start", wrap=True)
    return first, second


@app.cell
def _(map_worker, plans, ranking_worker, ranks):
    mo.vstack([map_worker, ranking_worker, ui.beside(plans.plot, ranks, widths=[1.2, 1])], gap=0)


@app.cell
def _(first, map_worker, plans, result, second):
    _pair = (first.value, second.value)
    found_map = map_worker.compute(
        (result, _pair), lambda deadline: benefit_map(result.scenario, *_pair, deadline) if all(_pair) else None
    )
    plans.show(found_map)
    return (found_map,)


@app.cell
def _(ranking_worker, ranks, result):
    found_margins = ranking_worker.compute(result, lambda deadline: margins(result, deadline))
    ranks.show_if(ranking, found_margins)
    return (found_margins,)


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    ## Windows, durations and link times
    Times move in whole steps, so each step is solved. A grey stretch has no feasible day. The *window to begin*
    slides as a whole; the *earliest begin* and the *latest begin* move one end of it.
    """)


@app.cell
def _(other, result):
    swept = other.among(sensitivity.other_inputs(result.scenario), partial(input_title, result.scenario))
    swept
    return (swept,)


@app.cell
def _(sweep, sweep_worker):
    mo.vstack([sweep_worker, sweep], gap=0)


@app.cell
def _(result, sweep, sweep_worker, swept):
    found_sweep = sweep_worker.compute(
        (result, swept.value), lambda deadline: curve_around(result, swept.value, deadline)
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
def _(explaining_worker):
    explaining_worker


@app.cell
def _(explaining_worker, result):
    ui.explanations_panel(result, explaining_worker)


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    ## Try it on another day
    """)


@app.cell
def _(lesson):
    notice = ui.worker()
    picker, upload = ui.sample_and_file_pickers(lesson.editor, notice.widget)
    mo.vstack([mo.hstack([picker, upload], justify="start", wrap=True), notice, lesson.tables])


@app.cell
def _(lesson):
    _a, _b = ui.QuestionMaker(lesson.editor, "case_a"), ui.QuestionMaker(lesson.editor, "case_b")
    ui.predictions(
        ui.break_point(_a, "How high must the benefit of mall 2 (a3) be before p2 goes there?", "a3", (12, 18)),
        ui.break_point(_b, "In example B, at what benefit is sport (a3) worth the extra trips?", "a3", (10, 16)),
        _a.feasible("The meeting (a1) lasts 105 steps, not 60. Is there still a feasible day?", {"a1.duration": 105}),
    )


if __name__ == "__main__":
    app.run()
