import marimo

__generated_with = "0.26.1"
app = marimo.App(width="full", app_title="Sharing cars")

with app.setup:
    import marimo as mo

    from happviz import figures, ui


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    # Is the swim worth the drive?
    p1 has a meeting (a1) and might swim afterwards (a4). p2 shops at one of two malls (a2 or a3). The **cost** is
    the steps spent travelling and waiting, less each activity's **benefit**: the steps that it is worth. Raise the
    benefit of the swim until the plan changes.
    """)


@app.cell
def _():
    lesson = ui.lesson_controls("case_a", "sharing_cars", "auto")
    editor, solver, engine = lesson.controls
    lesson.sidebar
    return lesson, editor, engine, solver


@app.cell
def _(editor, engine, solver):
    result = solver.solve(editor, engine.value)
    return (result,)


@app.cell
def _():
    day, cost, physical, modified, paths, paths_3d, prism, states = (ui.Plot() for _ in range(8))
    who = ui.Chooser("Whose prism and states")
    return cost, day, modified, paths, paths_3d, physical, prism, states, who


@app.cell
def _(cost, day):
    ui.beside(day, cost, widths=[1.6, 1])


@app.cell
def _(cost, day, result):
    day.show(figures.timeline, result)
    cost.show(figures.costs, result)


@app.cell
def _(result):
    ui.home_notes(result)


@app.cell
def _(lesson):
    lesson.tables


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    This is the paper's Case A (section 4.1). The times of the links to mall 2 and the pool are **inferred**: the
    paper shows them only in a figure, so they were fitted to its cost of 22.

    ## Cars and activities are links
    A vehicle node lets one person through, so two people cannot take one car. An activity link pays its benefit to
    whoever passes along it inside its window.
    """)


@app.cell
def _(modified, physical):
    ui.beside(physical, modified, widths=[1, 1.5])


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    ## Two paths through space and time
    Press Play to run the clock.
    """)


@app.cell
def _(paths, paths_3d):
    mo.vstack([paths, paths_3d])


@app.cell
def _(modified, paths, paths_3d, physical, result):
    physical.show(figures.network, result)
    modified.show(figures.modified_network, result)
    paths.show(figures.trajectories, result)
    paths_3d.show(figures.trajectories_3d, result)


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    ## What else was possible?
    The prism holds every **arc** (one trip or wait) of every feasible day. A **state** records which activities a
    driver has done so far, and the graph shows how one leads to the next.
    """)


@app.cell
def _(result, who):
    driver = who.among(ui.people_with_prisms(result))
    driver
    return (driver,)


@app.cell
def _(prism, states):
    mo.vstack([prism, states])


@app.cell
def _(driver, prism, result, states):
    prism.show(figures.prism, result, driver.value)
    states.show(figures.state_graph, result, driver.value)


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    ## Model 1
    $x^p_{i,j,t,s}$ is 1 when person $p$ leaves node $i$ at step $t$ and reaches $j$ at step $s$. $E(a)$ is the set of arcs that perform activity $a$.

    | Eq. | Says | |
    |---|:---|:---|
    | 1 | Least cost; benefits are negative costs | $\min \sum_p \sum_{(i,j,t,s)} c^p_{i,j,t,s}\, x^p_{i,j,t,s}$ |
    | 2 | Each person follows one path | $\sum_{i,t} x^p_{i,j,t,s} - \sum_{i,t} x^p_{j,i,s,t} = -1$ at the origin, $1$ at the destination, else $0$ |
    | 3 | A car has at most one driver | $\sum_p \sum_{i,t,s} x^p_{i,j,t,s} \le 1$ for each vehicle node $j$ |
    | 4 | A mandatory activity is done once | $\sum_p \sum_{E(a)} x^p_{i,j,t,s} = 1$ |
    | 5 | One of several candidates is done | $\sum_{a \in A_n} \sum_p \sum_{E(a)} x^p_{i,j,t,s} = 1$ |
    | 6 | A discretionary one at most once | $\sum_p \sum_{E(a)} x^p_{i,j,t,s} \le 1$ |

    Below are the model's size and the arcs with $x = 1$, as in the paper's Table 5. Optimal plans may tie in their
    timing. Choose CBC or HiGHS as the engine to solve this very program; `auto` finds the same cost by a quicker search.
    """)


@app.cell
def _(result):
    ui.beside(ui.model_size(result), ui.chosen_arcs(result), widths=[1, 2])


@app.cell
def _(lesson):
    _ask = ui.QuestionMaker(lesson.editor, "case_a")
    ui.predictions(
        _ask.does(
            "The paper raises mall 2 (a3) to 17 and the swim (a4) to 23. Does p2 change malls?",
            {"a3.benefit": 17, "a4.benefit": 23},
            "p2",
            "a3",
        ),
        _ask.does(
            "A new road cuts the trip between the pool and home from 20 steps to 19. Does p1 swim?",
            {"pool-home.time": 19},
            "p1",
            "a4",
            hint="The swim would still add 21 steps, for a benefit of 20.",
        ),
        _ask.feasible("p1 may only drive v2, like p2. Is there still a feasible day?", {"p1.drives": ["v2"]}),
    )


if __name__ == "__main__":
    app.run()
