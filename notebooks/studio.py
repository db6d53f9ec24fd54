import marimo

__generated_with = "0.26.1"
app = marimo.App(width="full", app_title="Studio")

with app.setup:
    import marimo as mo

    from happviz import ui


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    # What does your own day look like?
    """)


@app.cell
def _():
    studio = ui.working_area("school_run", "studio")
    studio.page
    return (studio,)


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    Your work stays in this browser until you replace it, and **Undo** takes back any step. The cost counts each
    minute of travel as 1 and of waiting away from home as a half, less the benefits of what is done. **Settings** has
    those prices.
    """)


@app.cell
def _(studio):
    ui.predictions(
        ui.QuestionMaker(studio.area.editor, "school_run").cost(
            "In the school run, Dad may only drive the hatchback and has to start at 8:00. What happens to the cost?",
            {"Dad.drives": ["hatchback"], "shift.start": ["8:00", "8:00"]},
            hint="Undo brings your own day back.",
        ),
        ui.QuestionMaker(studio.area.editor, "one_car").does(
            "In one_car, the film is worth 60 minutes of travel. Does Joe go?", {"film.benefit": 60}, "Joe", "film"
        ),
        ui.QuestionMaker(studio.area.editor, "errands").feasible(
            "In errands, the books must go back between 9:00 and 9:10. Is there still a day?",
            {"return books.start": ["9:00", "9:10"], "return books.required": True},
        ),
    )


if __name__ == "__main__":
    app.run()
