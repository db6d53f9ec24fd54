import marimo

__generated_with = "0.26.1"
app = marimo.App(width="full", app_title="Studio")

with app.setup:
    import marimo as mo

    from happviz import figures, ui
    from happviz.analysis.sensitivity import vary
    from happviz.lessons import sensitivity, studio


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    # What does your own day look like?
    Start from a sample, a file or nothing. Your work stays in this browser until you replace it, and **Undo** takes
    back any step.
    """)


@app.cell
def _():
    lesson = ui.lesson_controls("school_run", "studio", "auto", tab="day", studio=True)
    editor, solver, engine = lesson.controls
    lesson.sidebar
    return lesson, editor, engine, solver


@app.cell
def _(editor, engine, solver):
    result = solver.solve(editor, engine.value)
    return (result,)


@app.cell
def _(lesson):
    notice, explaining_worker, kept_worker = ui.worker(), ui.worker(), ui.worker()
    picker, upload = ui.sample_and_file_pickers(lesson.editor, notice.widget)
    day, cost, kept_day, now_day, view = (ui.Plot() for _ in range(5))
    who = ui.Chooser("Driver")
    mo.vstack(
        [
            mo.hstack([picker, upload, ui.spreadsheets(lesson.solver)], justify="start", wrap=True),
            notice,
            lesson.tables,
        ],
        gap=0.3,
    )
    return explaining_worker, cost, day, kept_worker, kept_day, now_day, view, who


@app.cell
def _(cost, day):
    ui.beside(day, cost, widths=[1.6, 1])


@app.cell
def _(cost, day, result):
    day.show(figures.timeline, result)
    cost.show(figures.costs, result)


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    ## Every figure
    """)


@app.cell
def _():
    drawing = mo.ui.dropdown(list(studio.FIGURES), value="Trajectories", label="Figure", allow_select_none=False)
    return (drawing,)


@app.cell
def _(drawing, result, who):
    driver = who.among(ui.people_with_prisms(result))
    mo.hstack([drawing, driver], justify="start")
    return (driver,)


@app.cell
def _(view):
    view


@app.cell
def _(drawing, driver, result, view):
    studio.show_figure(view, drawing.value, result, driver.value)


@app.cell
def _(result):
    mo.accordion(
        {
            "The chosen arcs": lambda: ui.chosen_arcs(result),
            "The size of the 0-1 program": lambda: ui.model_size(result),
        },
        lazy=True,
    )


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    ## Why this day?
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
    ## What if?
    Choose an input, such as a preferred time or the minutes between buses, to see the best cost at each value near it.
    """)


@app.cell
def _():
    inputs, sweep, sweep_worker = ui.Chooser("Vary"), ui.Plot(), ui.worker()
    return inputs, sweep, sweep_worker


@app.cell
def _(inputs, result):
    varied = inputs.among([studio.NO_INPUT, *sensitivity.other_inputs(result.scenario)])
    varied
    return (varied,)


@app.cell
def _(sweep, sweep_worker):
    mo.vstack([sweep_worker, sweep], gap=0)


@app.function
def what_if(result, path, deadline):
    """The optimal cost as one input, such as "7.every", varies around its present value."""
    if path == studio.NO_INPUT:
        return None
    return vary(result.scenario, path, *sensitivity.range_around(result, path, deadline), deadline)


@app.cell
def _(result, sweep, sweep_worker, varied):
    _key = (result.scenario, varied.value)
    sweep.show_if(figures.cost_curve, sweep_worker.compute(_key, lambda limit: what_if(result, varied.value, limit)))


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    ## Compare two scenarios
    Keep the day as it is now. Then change something, or open another scenario. The report holds the comparison too.
    """)


@app.cell
def _(lesson):
    keep, forget = studio.keep_buttons(lesson.editor)
    return forget, keep


@app.cell
def _(forget, keep, kept_worker, kept_day, now_day):
    mo.vstack([mo.hstack([keep, forget], justify="start", wrap=True), kept_worker, ui.beside(kept_day, now_day)])


@app.cell
def _(lesson, forget, keep, kept_worker, kept_day, now_day, result):
    keep, forget  # a click on either runs this cell again
    kept = studio.kept_result(lesson.editor, kept_worker)
    kept_day.show_if(figures.timeline, kept, None, [result], title="Kept")
    now_day.show_if(figures.timeline, kept and result, None, [kept], title="Now")
    studio.comparison(kept, result)


@app.cell
def _(lesson):
    ui.predictions(
        ui.QuestionMaker(lesson.editor, "school_run").cost(
            "In the school run, Dad may only drive the hatchback and has to start at 8:00. What happens to the cost?",
            {"Dad.drives": ["hatchback"], "shift.start": ["8:00", "8:00"]},
            hint="Undo brings your own day back.",
        ),
        ui.QuestionMaker(lesson.editor, "one_car").does(
            "In one_car, the film is worth 60 minutes of travel. Does Joe go?", {"film.benefit": 60}, "Joe", "film"
        ),
        ui.QuestionMaker(lesson.editor, "errands").feasible(
            "In errands, the books must go back between 9:00 and 9:10. Is there still a day?",
            {"return books.start": ["9:00", "9:10"], "return books.required": True},
        ),
    )


if __name__ == "__main__":
    app.run()
