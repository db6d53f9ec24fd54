import marimo

__generated_with = "0.26.1"
app = marimo.App(width="full", app_title="Prisms")

with app.setup:
    import marimo as mo

    from happviz import figures, ui


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    # Where can you be, and still make your day?
    Two people, two cars, two appointments. Each line below is a trip or a wait. Drag a gold window under the figure
    and watch the **prism**, the part of space and time from which the day can still be finished.
    """)


@app.cell
def _():
    desk = ui.desk("three_places", "prisms", tab="windows")
    editor, solver, engine = desk.controls
    desk.sidebar
    return desk, editor, engine, solver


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
def _(prism):
    prism


@app.cell
def _(desk):
    desk.tables


@app.cell
def _(result, who):
    driver = who.among(ui.drivers(result))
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
    The people, cars, windows and horizon are those of the paper's Fig. 2. It prints no link times, durations or
    benefits, so ours are illustrative.

    ## From a map to a network of choices
    The paper turns every decision into a link. Each person has an **origin node**, each car a **vehicle node**, and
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
def _():
    ui.exercises(
        {
            "1. Open the window of a2 at step 17 in place of 20. What does that save?": lambda: ui.what_if(
                "three_places", {"a2.start": [17, 21]}
            ),
            "2. Let a1 last 8 steps. Can p1 still do both activities?": lambda: ui.what_if(
                "three_places", {"a1.duration": 8}
            ),
            "3. Cut the horizon to 28. What is left of the day?": lambda: ui.what_if("three_places", {"horizon": 28}),
        }
    )


if __name__ == "__main__":
    app.run()
