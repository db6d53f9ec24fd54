import marimo

__generated_with = "0.26.1"
app = marimo.App(width="full", app_title="Ride-sharing")

with app.setup:
    import marimo as mo

    from happviz import figures, load, ui
    from happviz.analysis.titles import title_of
    from happviz.lessons import ride_sharing


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    # One car, three people: who waits for whom?
    p1 drives p2 to school (a2) and p3 to daycare (a4), goes to work (a1) and fetches them again. The **cost** is the
    car's steps of travel and waiting, less the **benefits**. Raise that of sport (a3) until the extra trip is worth it.
    """)


@app.cell
def _():
    lesson = ui.lesson_controls("case_b", "ride_sharing", "auto")
    editor, solver, engine = lesson.controls
    lesson.sidebar
    return lesson, editor, engine, solver


@app.cell
def _(editor, engine, solver):
    result = solver.solve(editor, engine.value)
    return (result,)


@app.cell
def _():
    paths, paths_3d, day, cost, physical, modified, states, node, prism = (ui.Plot() for _ in range(9))
    small_states, free_day = ui.Plot(), ui.Plot()
    who, where = ui.Chooser("Whose car"), ui.Chooser("The node of")
    return (
        cost,
        day,
        free_day,
        modified,
        node,
        paths,
        paths_3d,
        physical,
        prism,
        small_states,
        states,
        where,
        who,
    )


@app.cell
def _(paths):
    paths


@app.cell
def _(cost, day, paths, result):
    paths.show(figures.trajectories, result)
    day.show(figures.timeline, result)
    cost.show(figures.costs, result)


@app.cell
def _(cost, day):
    ui.beside(day, cost, widths=[1.6, 1])


@app.cell
def _(lesson):
    lesson.tables


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    This is the paper's Case B (section 4.2). The links of node 3 are **inferred**: the paper shows them only in a
    figure, so they were fitted to its cost of 37. The words for the activities are ours.

    ## A passenger's activity is two stops
    The car visits a drop-off node and later a pick-up node, and is free in between.
    """)


@app.cell
def _(modified, paths_3d, physical):
    mo.vstack([ui.beside(physical, modified, widths=[1, 1.5]), paths_3d])


@app.cell
def _(modified, paths_3d, physical, result):
    physical.show(figures.network, result)
    modified.show(figures.modified_network, result)
    paths_3d.show(figures.trajectories_3d, result)


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    ## The car must remember
    A **state** has one slot for each passenger's activity: 0 not begun, 1 dropped off, 2 picked up. Start small, with
    the paper's Figs. 5 and 8: one passenger with two errands. There is no state [1,1], since nobody is in two places.
    """)


@app.cell
def _(small_states):
    _changes = {
        "both are required": {},
        "exactly one of the two": {"a2.group": "errand", "a3.group": "errand"},
        "both are optional": {"a2.required": False, "a3.required": False},
    }
    errands = mo.ui.radio(_changes, value="both are required", inline=True, label="Of the two errands,")
    mo.vstack([errands, small_states])
    return (errands,)


@app.cell
def _(errands, small_states):
    small_states.show(figures.state_graph, load("two_errands", errands.value))


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    In our household, the windows rule out most states (Fig. 12). A state changes only on a service arc, at an
    activity's node and inside its window (Fig. 6).
    """)


@app.cell
def _(result, where, who):
    driver = who.among(ui.people_with_prisms(result))
    activity = where.among(ui.passenger_activities(result), lambda name: title_of(result.scenario, name))
    mo.hstack([driver, activity], justify="start", wrap=True)
    return activity, driver


@app.cell
def _(node, prism, states):
    mo.vstack([states, node, prism])


@app.cell
def _(activity, driver, node, prism, result, states):
    states.show(figures.state_graph, result, driver.value)
    node.show(figures.node_arcs, result, activity.value, driver.value)
    prism.show(figures.prism, result, driver.value)


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    ## Model 2
    $x^v_{i,j,t,s,w,w'}$ is 1 when vehicle $v$ goes from node $i$ at step $t$ in state $w$ to node $j$ at step $s$ in state $w'$.

    | Eq. | Says | |
    |---|:---|:---|
    | 7 | Least cost | $\min \sum_v \sum_{(i,j,t,s,w,w')} c^v_{i,j,t,s,w,w'}\, x^v_{i,j,t,s,w,w'}$ |
    | 8 | One path from $[0,\dots,0]$ to the virtual end state | inflow $-$ outflow $= -1$ at the origin, $1$ at the destination, else $0$ |
    | 9 | The driver's mandatory activity is done once | $\sum_{E(v,a)} x^v_{i,j,t,s,w,w'} = 1$ |

    No equation says "drop off before picking up": the network has no arc that would break the rule. Below are the
    model's size and the arcs with $x = 1$, as in the paper's Table 8. Choose CBC or HiGHS as the engine to solve this
    very program.
    """)


@app.cell
def _(result):
    ui.beside(ui.model_size(result), ui.chosen_arcs(result), widths=[1, 2.4])


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    ## Let the solver decide who drives
    The paper fixes the driver and leaves this choice as future work. Here everyone may drive any car or ride with
    anyone, so Models 1 and 2 are solved together. With one passenger seat a car, p1 cannot take both: who should get
    the second car? Each activity lasts as long as its windows imply, so nobody pays for it as waiting.
    """)


@app.cell
def _(free_day):
    spare_cars = mo.ui.slider(0, 2, value=1, label="More cars", show_value=True)
    seats = mo.ui.slider(0, 4, value=1, label="Passenger seats", show_value=True)
    free_solver = ui.solver()
    mo.vstack([ui.beside(mo.vstack([spare_cars, seats]), free_solver, widths=[1, 2]), free_day])
    return free_solver, seats, spare_cars


@app.cell
def _(engine, free_day, free_solver, result, seats, spare_cars):
    free = free_solver.solve(
        ride_sharing.free_roles(result.scenario, spare_cars.value, seats.value), engine.value, against=result
    )
    free_day.show(figures.timeline, free)
    ui.home_notes(free)


@app.cell
def _(lesson):
    _ask = ui.QuestionMaker(lesson.editor, "case_b")
    ui.predictions(
        _ask.does("The paper raises sport (a3) from 15 to 20. Does p2 go?", {"a3.benefit": 20}, "p2", "a3"),
        _ask.feasible("The car has one passenger seat. Is there a feasible day?", {"v1.seats": 1}),
        ui.break_point(
            _ask,
            "Sport (a3) is worth it from a benefit of 17. And if waiting is free?",
            "a3",
            (15, 19),
            {"waiting_cost": 0},
        ),
    )


if __name__ == "__main__":
    app.run()
