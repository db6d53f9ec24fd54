import marimo

__generated_with = "0.26.1"
app = marimo.App(width="full", app_title="Congestion")

with app.setup:
    import marimo as mo

    from happviz import figures, load, solve, ui
    from happviz.analysis.crowding import responses
    from happviz.figures.adaptation import adaptation
    from happviz.figures.routes import routes
    from happviz.lessons import congestion


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    # Can closing a road lower the total cost?
    Two households drive from 1 to 4 and back, and each road takes one car each way all day (Fig. 7). The **cost** is
    their steps on the road. Close the shortcut 3-2 and watch the **equilibrium**, where each chooses for itself.
    """)


@app.cell
def _():
    lesson = ui.lesson_controls("case_c", "congestion", tab="links")
    editor, solver, engine = lesson.controls
    verdict = congestion.CasesVerdict(lesson.solver)
    lesson.sidebar
    return lesson, editor, engine, solver, verdict


@app.cell
def _():
    comparing = ui.worker()
    closed = mo.ui.dictionary(
        {
            congestion.link_label(_link): mo.ui.checkbox(label=congestion.link_label(_link))
            for _link in load("case_c").links
        }
    )
    order = mo.ui.radio(
        {"first to last": False, "last to first": True}, value="first to last", label="Households choose", inline=True
    )
    free_plot, optimum_plot, equilibrium_plot = (ui.Plot() for _ in range(3))
    mo.vstack(
        [
            mo.hstack([mo.md("**Close**"), *closed.values(), order], justify="start", align="center", gap=1, wrap=True),
            comparing,
            ui.beside(free_plot, optimum_plot, equilibrium_plot),
        ],
        gap=0.3,
    )
    return optimum_plot, closed, comparing, free_plot, order, equilibrium_plot


@app.function
def three_cases(optimum, last_to_first, deadline):
    """Beside a solved system optimum, the same scenario with capacity ignored and at equilibrium."""
    if not optimum.households:
        return None
    scenario = optimum.scenario
    order = [household.name for household in scenario.households]
    if last_to_first:
        order.reverse()
    # The engine that makes the other two, so that a tie in timing is not mistaken for a household giving way.
    ignored = solve(
        congestion.with_ample_capacity(scenario), "lagrangian", time_limit=deadline.left / 2, progress=deadline.report
    )
    equilibrium = solve(
        scenario, congestion="equilibrium", order=order, time_limit=max(1, deadline.left), progress=deadline.report
    )
    return congestion.Cases(ignored, optimum, equilibrium)


@app.cell
def _(closed, comparing, editor, engine, order, solver, verdict):
    _shut = [name for name, ticked in closed.value.items() if ticked]
    with solver.hold_sync():  # the sidebar changes once, when all three cases are known
        result = solver.solve(editor, engine.value, adapt=lambda day: congestion.with_closed_links(day, _shut))
        cases = comparing.compute((result, order.value), lambda deadline: three_cases(result, order.value, deadline))
        verdict.say(cases)
    return cases, result


@app.cell
def _(cases, equilibrium_plot, free_plot, optimum_plot, result):
    free_plot.show_if(routes, cases and cases.free, "Capacity ignored")
    optimum_plot.show(routes, result, "System optimum")
    equilibrium_plot.show_if(routes, cases and cases.equilibrium, "Equilibrium")
    mo.vstack([ui.table(congestion.table_3(cases), ""), ui.text(congestion.anarchy_words(cases))])


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    This is the paper's Table 3, computed live. All link times but 1-4 are **inferred** from its text, and 9 + 9 ties
    with its 8 + 10. The **system optimum** adds one constraint for each link and period $k$, over all vehicles and
    states (Eqs. 10 and 11):

    $$\sum_v \sum_{t \in k} \sum_{w} x^v_{i,j,t,s,w,w} \le \text{cap}_{i,j}$$

    At **equilibrium** each household in turn takes its best day on the capacity left, until none can improve. **The
    order matters**: whoever chooses first gets the shortcut. That more roads can raise the total is the **Braess
    paradox**.
    """)


@app.cell
def _(lesson):
    lesson.tables


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    ## A crowded town
    Thirty-six example households all want to start work at about the same time. Lagrangian relaxation puts a price on
    each link and period, and each household plans alone. The prices are **congestion tolls**. Tighten the roads.
    The town has a result of its own, beside its slider.
    """)


@app.cell
def _():
    capacity = mo.ui.slider(1, 6, value=2, label="Vehicles a link admits each period", show_value=True, debounce=True)
    town_order = mo.ui.radio(
        {"first to last": False, "last to first": True},
        value="first to last",
        inline=True,
        label="At equilibrium they choose",
    )
    town_solver, town_comparing = ui.solver(), ui.worker()
    adaptation_plot, bounds_plot, loads, town_map = (ui.Plot() for _ in range(4))
    mo.vstack(
        [
            ui.beside(mo.vstack([capacity, town_order, ui.downloads(town_solver.widget)]), town_solver),
            town_comparing,
            ui.beside(adaptation_plot, bounds_plot),
        ]
    )
    return (
        capacity,
        bounds_plot,
        loads,
        town_comparing,
        town_map,
        town_order,
        town_solver,
        adaptation_plot,
    )


@app.cell
def _(capacity, bounds_plot, loads, town_map, town_solver):
    town = town_solver.solve(congestion.with_capacity(load("town"), capacity.value), "lagrangian")
    bounds_plot.show(figures.bounds, town)
    loads.show(figures.link_loads, town)
    town_map.show(figures.network, town)
    return (town,)


@app.cell
def _(town, town_comparing, town_order, adaptation_plot):
    town_cases = town_comparing.compute(
        (town, town_order.value), lambda deadline: three_cases(town, town_order.value, deadline)
    )
    adaptation_plot.show_if(adaptation, town_cases and responses(town_cases.free, town))
    ui.text(congestion.anarchy_words(town_cases))


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    The **price of anarchy** is the equilibrium's burden over the optimum's, counting travel, waiting and the benefits
    given up.
    """)


@app.cell
def _(loads, town_map):
    mo.vstack([loads, town_map])


@app.cell
def _(lesson):
    _ask = ui.QuestionMaker(lesson.editor, "case_c")
    ui.predictions(
        congestion.at_equilibrium(
            _ask,
            "The shortcut 3-2 is closed. What happens to the cost at equilibrium?",
            {"3-2.capacity": 0},
            "Nobody can now block two roads by taking the shortcut.",
        ),
        _ask.cost("The direct road 1-4 is cut from 7 steps to 5. What happens to the system optimum?", {"1-4.time": 5}),
        congestion.at_equilibrium(
            _ask,
            "The shortcut takes two cars, but no other road does. And the cost at equilibrium?",
            {"3-2.capacity": 2},
            "The roads to and from the shortcut still take one car.",
        ),
    )


if __name__ == "__main__":
    app.run()
