import marimo

__generated_with = "0.26.1"
app = marimo.App(width="full", app_title="Algorithms")

with app.setup:
    import marimo as mo

    from happviz import explain, figures, load, solve, ui
    from happviz.analysis.effort import first_activities, race, states_needed
    from happviz.figures.dp_labels import labels
    from happviz.figures.engine_race import race as race_figure
    from happviz.figures.state_counts import state_counts


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    # How does a solver find the best day?
    A **vertex** is a node, a step of time and a **state**, which records each errand as 0 not begun, 1 dropped off or
    2 picked up. The paper's Appendix A gives every vertex a **label**: the least cost of getting there. Step
    through time and watch the labels spread.
    """)


@app.cell
def _():
    lesson = ui.lesson_controls("two_errands", "algorithms", "auto")
    editor, solver, engine = lesson.controls
    lesson.sidebar
    return lesson, editor, engine, solver


@app.cell
def _(editor, engine, solver):
    result = solver.solve(editor, engine.value)
    return (result,)


@app.cell
def _():
    labels_plot, day, counts, bounds_plot, race_plot, phoenix_day = (ui.Plot() for _ in range(6))
    get_step, set_step = mo.state(24)
    return bounds_plot, counts, day, get_step, race_plot, phoenix_day, set_step, labels_plot


@app.cell
def _(get_step, result, set_step):
    _horizon = result.scenario.horizon
    step = mo.ui.slider(0, _horizon, value=min(get_step(), _horizon), label="Step", show_value=True, on_change=set_step)
    step
    return (step,)


@app.cell
def _(labels_plot):
    labels_plot


@app.cell
def _(result, labels_plot, step):
    labels_plot.show(labels, result, step.value)


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    A label is corrected whenever an arc offers something cheaper:
    $L_{j,s,w'} = \min(L_{j,s,w'},\; L_{i,t,w} + c_{i,j,t,s,w,w'})$. The cheapest label at home in a final state,
    followed backward, is the best day.
    """)


@app.cell
def _(day, lesson):
    mo.vstack([day, lesson.tables])


@app.cell
def _(day, result):
    day.show(figures.timeline, result)


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    ## Seven activities in Phoenix
    The paper's Table 9 has two cars and seven passengers on 1,162 nodes; we ship the travel times between its eight
    places. **As printed, with the cars due at 121, it has no feasible day.** Move the deadline until it has.
    """)


@app.function
def table_9(activities, home_by):
    """The first so many activities of Table 9, with both cars due at one step."""
    scenario = load("table_9", {"driver 1.home_by": home_by, "driver 2.home_by": home_by})
    return first_activities(scenario, activities)


@app.cell
def _():
    get_table, set_table = mo.state((7, 121))
    return get_table, set_table


@app.cell
def _(get_table, phoenix_day):
    activities = mo.ui.slider(1, 7, value=get_table()[0], label="Activities", show_value=True)
    home_by = mo.ui.slider(115, 135, value=get_table()[1], label="Cars home by", show_value=True)
    phoenix_solver, bounds_worker, race_worker = ui.solver(), ui.worker(), ui.worker()
    mo.vstack([ui.beside(mo.vstack([activities, home_by]), phoenix_solver, widths=[1, 2]), phoenix_day])
    return activities, home_by, phoenix_solver, race_worker, bounds_worker


@app.cell
def _(activities, home_by):
    phoenix = table_9(activities.value, home_by.value)
    return (phoenix,)


@app.cell
def _(phoenix, phoenix_day, phoenix_solver):
    phoenix_day.show(figures.timeline, phoenix_solver.solve(phoenix))


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    ## Most states are never needed
    With three values a slot, $n$ activities allow $3^n$ states (Table 2), and a sweep visits each at every node and
    step. The **dp** engine jumps from stop to stop, creates only the states that it reaches, and drops a label that
    is dominated or can no longer meet a deadline.

    ## Two cars, one list of activities
    **Lagrangian relaxation** (section 4.3) lets each car plan alone and pay a price $\lambda_a$ for activity $a$. A
    price rises when both cars want the activity, and falls when neither does. Any prices give a lower bound,

    $$L(\lambda) = \sum_v \min_{\text{tour}} \Big(\text{cost} + \sum_{a \in \text{tour}} \lambda_a\Big) - \sum_a \lambda_a,$$

    and repairing the tours gives a plan. Both figures use the activities chosen above, with the cars due at 131.
    """)


@app.cell
def _(bounds_plot, counts, bounds_worker):
    mo.vstack([ui.beside(counts, bounds_plot), bounds_worker])


@app.cell
def _(activities, counts):
    feasible = table_9(activities.value, 131)
    counts.show(state_counts, feasible)
    return (feasible,)


@app.cell
def _(bounds_plot, feasible, bounds_worker):
    _relaxed = bounds_worker.compute(feasible, lambda deadline: ui.solve_within(feasible, "lagrangian", deadline))
    bounds_plot.show_if(figures.bounds, _relaxed)


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    ## The race
    Each engine starts cold and gets three seconds.
    """)


@app.cell
def _(race_plot, race_worker):
    race_on = mo.ui.radio(
        ["case_a", "case_b", "one_car", "Table 9, as set above"], value="case_b", inline=True, label="Race on"
    )
    start = mo.ui.button(label="Start the race", value=0, on_click=lambda count: count + 1)
    mo.vstack([mo.hstack([race_on, start], justify="start", wrap=True), race_worker, race_plot])
    return race_on, start


@app.cell
def _(race_on, race_plot, phoenix, race_worker, start):
    _scenario = phoenix if race_on.value.startswith("Table") else load(race_on.value)
    _engines = ["dp", "lagrangian", "appendix", "cbc", "highs"]
    race_plot.show_if(
        race_figure,
        race_worker.compute((_scenario, start.value), lambda deadline: race(_scenario, _engines, 3, deadline.report))
        if start.value
        else None,
    )


@app.cell
def _(lesson, set_table):
    def _states():
        made = states_needed(table_9(5, 131))
        return ui.band_of(made, (50, 150)), f"It creates {made}. The windows and deadlines rule out the rest."

    ui.predictions(
        ui.Question(
            "Table 9's first five activities allow 243 states. How many does dp create?",
            _states,
            lambda: set_table((5, 131)),
            ui.bands((50, 150)),
        ),
        ui.Question(
            "With the cars due at 123, is the optional activity 7 done?",
            lambda: ("a7" in solve(table_9(7, 123)).performed, explain(table_9(7, 123), "a7")),
            lambda: set_table((7, 123)),
        ),
        ui.QuestionMaker(lesson.editor, "two_errands").does(
            "In the small example, the post (a3) becomes optional. Is it still done?",
            {"a3.required": False},
            "p2",
            "a3",
        ),
    )


if __name__ == "__main__":
    app.run()
