import marimo

__generated_with = "0.26.1"
app = marimo.App(width="full", app_title="Studio")

with app.setup:
    import marimo as mo

    from happviz import explain, figures, load, ui
    from happviz.analysis.compare import side_by_side
    from happviz.ui import studio


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    # What does your own day look like?
    Start from a sample, a file or nothing. Your work stays in this browser until you replace it, and **Undo** takes
    back any step.
    """)


@app.cell
def _():
    desk = ui.desk("school_run", "studio", "auto", studio=True)
    editor, solver, engine = desk.controls
    desk.sidebar
    return desk, editor, engine, solver


@app.cell
def _(editor, engine, solver):
    result = solver.solve(editor, engine.value)
    return (result,)


@app.cell
def _(desk):
    notice, asking = ui.worker(), ui.worker()
    picker, upload = studio.openers(desk.editor, notice.widget)
    day, cost, kept_day, now_day, view = (ui.Plot() for _ in range(5))
    who = ui.Chooser("Driver")
    mo.vstack(
        [
            mo.hstack([picker, upload, studio.spreadsheets(desk.solver)], justify="start", wrap=True),
            notice,
            desk.tables,
        ],
        gap=0.3,
    )
    return asking, cost, day, kept_day, now_day, view, who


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
    driver = who.among(ui.drivers(result))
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
        {"The chosen arcs": lambda: ui.arcs(result), "The size of the 0-1 program": lambda: ui.model_size(result)},
        lazy=True,
    )


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    ## Why this day?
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
    ## Compare two scenarios
    Keep the day as it is now. Then change something, or open another scenario.
    """)


@app.cell
def _(desk):
    keep = mo.ui.button(label="Keep this day", on_click=lambda _: desk.solver.result)
    return (keep,)


@app.cell
def _(keep, kept_day, now_day):
    mo.vstack([keep, ui.beside(kept_day, now_day)])


@app.cell
def _(keep, kept_day, now_day, result):
    kept_day.show_if(figures.timeline, keep.value, title="Kept")
    now_day.show_if(figures.timeline, keep.value and result, title="Now")
    ui.table(side_by_side(keep.value, result) if keep.value else [], "")


@app.cell
def _():
    ui.exercises(
        {
            "1. In the school run, Dad may only drive the hatchback and has to start at 8:00. What changes?": lambda: (
                ui.what_if("school_run", {"Dad.drives": ["hatchback"], "shift.start": ["8:00", "8:00"]})
            ),
            "2. In one_car, what must the film be worth before Joe goes?": lambda: explain("one_car", "film"),
            "3. In errands, the library closes at 9:10. Can the books go back?": lambda: explain(
                load("errands", {"return books.start": ["9:00", "9:10"]}), "return books"
            ),
        }
    )


if __name__ == "__main__":
    app.run()
