import marimo

__generated_with = "0.26.1"
app = marimo.App(width="full", app_title="Prisms")

with app.setup:
    import marimo as mo

    from happviz import figures, ui
    from happviz.figures.diamond import diamond


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    # Where can you be, and still make your day?
    The blue **prism** is every place and time from which p1 can still finish the day. Each activity must lie inside its
    gold **window**, which pinches the prism. Drag a window under the figure until the day breaks.
    """)


@app.cell
def _():
    lesson = ui.lesson_controls("three_places", "prisms", "auto", tab="windows")
    editor, solver, engine = lesson.controls
    lesson.sidebar
    return lesson, editor, engine, solver


@app.cell
def _(editor, engine, solver):
    result = solver.solve(editor, engine.value)
    return (result,)


@app.cell
def _():
    prism, prism_3d, physical, modified, day, paths = (ui.Plot() for _ in range(6))
    who = ui.Chooser("Whose prism")
    return day, modified, paths, physical, prism, prism_3d, who


@app.cell
def _(lesson, prism):
    mo.vstack([prism, lesson.tables], gap=0)


@app.cell
def _(result, who):
    driver = who.among(ui.people_with_prisms(result))
    driver
    return (driver,)


@app.cell
def _(day, driver, prism, prism_3d, result):
    prism.show(figures.prism, result, driver.value)
    day.show(figures.timeline, result)
    prism_3d.show(figures.prism_3d, result, driver.value)


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    Two people, p1 and p2, have two cars, a meeting (a1) and some shopping (a2). Time runs in whole **steps**, and an
    **arc** is one trip or one wait, from a place and step to another.

    The result beside the figures gives the day's **cost**: 1 for each step of travel or of waiting away from home, and
    a charge for taking a car. An activity's **benefit** is the number of steps that it is worth, and is taken off. Lower
    is better, and below zero the day is worth more than its trouble.

    The people, cars, windows and horizon (the day's last step) are those of the paper's Fig. 2. It prints no link times, durations or
    benefits, so ours are illustrative.

    ## Where the slanted edges come from
    Leave that day for a moment, and take one road and a lunch break. You leave work at 12:00. Your reach spreads forward
    from the moment you leave, and backward from the moment you are due. The prism is where the two overlap, and a whole
    day is a chain of them. Shorten the break, or slow down.
    """)


@app.cell
def _():
    minutes = mo.ui.slider(10, 90, 5, value=60, label="Minutes of break", show_value=True)
    speed = mo.ui.slider(2, 20, value=12, label="Speed, km/h", show_value=True)
    lunch = ui.Plot()
    mo.vstack([mo.hstack([minutes, speed], justify="start", gap=1, wrap=True), lunch], gap=0.3)
    return lunch, minutes, speed


@app.cell
def _(lunch, minutes, speed):
    lunch.show(diamond, minutes.value, speed.value)


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    ## From a map to a network of choices
    Back to p1 and p2. The paper turns every decision into a link. Each person has an **origin node**, each car a **vehicle node**, and
    each activity a link whose time is its duration and whose cost is minus its benefit.
    """)


@app.cell
def _(modified, physical):
    ui.beside(physical, modified, widths=[1, 1.5])


@app.cell
def _(modified, paths, physical, result):
    physical.show(figures.network, result)
    modified.show(figures.modified_network, result)
    paths.show(figures.trajectories, result)


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    ## The prism over the map
    Copy the network once for every step, and stack the copies upward. A trip is a slope; a wait goes straight up.
    """)


@app.cell
def _(prism_3d):
    prism_3d


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    ## The best day
    Of all paths through the prisms, the solver picks one for each person so that every required activity is done
    once, at the least cost.
    """)


@app.cell
def _(day, paths):
    mo.vstack([day, paths])


@app.cell
def _(result):
    ui.home_notes(result)


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    ## The model
    An arc $(i,j,t,s)$ leaves node $i$ at step $t$ and reaches $j$ at step $s$. The variable $x^p_{i,j,t,s}$ is 1 when
    person $p$ uses it.

    $$\min \sum_p \sum_{(i,j,t,s)} c^p_{i,j,t,s}\, x^p_{i,j,t,s} \tag{1}$$

    $$\sum_{i,t} x^p_{i,j,t,s} - \sum_{i,t} x^p_{j,i,s,t} = \begin{cases} -1 & \text{at the origin} \\ 1 & \text{at the destination} \\ 0 & \text{elsewhere} \end{cases} \tag{2}$$

    No equation mentions a time window: arcs outside the prism are never built. Narrow a window and the model shrinks.
    """)


@app.cell
def _(result):
    ui.model_size(result)


@app.cell
def _(lesson):
    _ask = ui.QuestionMaker(lesson.editor, "three_places")
    ui.predictions(
        _ask.cost("The shop lets p1 in from step 17, not 20. What happens to the cost?", {"a2.start": [17, 21]}),
        _ask.does(
            "The meeting (a1) lasts 8 steps, not 4. Does p1 still do both activities?",
            {"a1.duration": 8},
            "p1",
            "a1",
            "a2",
        ),
        _ask.feasible("The day ends at step 28, not 32. Is there still a feasible day?", {"horizon": 28}),
    )


if __name__ == "__main__":
    app.run()
