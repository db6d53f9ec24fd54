import marimo

__generated_with = "0.26.1"
app = marimo.App(width="full", app_title="A region")

with app.setup:
    from functools import partial

    import marimo as mo

    from happviz import figures, simulate, ui
    from happviz.lessons import simulation
    from happviz.traffic.grid_town import grid_town


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    # What if drivers routed for everyone?
    Thousands of vehicles cross a generated town with three bridges, in one hour (section 4.4). After each run a few
    look for a better route: better for themselves, or for all. The first run on a machine takes some seconds to
    compile.
    """)


@app.cell
def _():
    get_run, set_run = mo.state((30_000, 30, "point queues"))
    index, queue_map, curves = (ui.Plot() for _ in range(3))
    return curves, get_run, index, queue_map, set_run


@app.cell
def _(get_run):
    running = ui.worker()
    vehicles = mo.ui.slider(
        5000, 45_000, 5000, value=get_run()[0], label="Vehicles", show_value=True, debounce=True, full_width=True
    )
    iterations = mo.ui.slider(
        1, 60, value=get_run()[1], label="Iterations", show_value=True, debounce=True, full_width=True
    )
    queues = mo.ui.radio({"point queues": "point", "spatial queues": "spatial"}, value=get_run()[2])
    ui.sidebar(running, vehicles, iterations, queues)
    return iterations, queues, running, vehicles


@app.cell
def _(index):
    index


@app.function
def run_both(vehicles, iterations, queues, progress):
    """The town's traffic, rerouted toward each of the two goals."""
    return simulation.Runs(
        simulate(grid_town(), vehicles, iterations, objective="optimal", queues=queues, progress=progress),
        simulate(grid_town(), vehicles, iterations, objective="equilibrium", queues=queues, progress=progress),
    )


@app.cell
def _(index, iterations, queues, running, vehicles):
    _settings = (vehicles.value, iterations.value, queues.value)
    runs = running.run(_settings, partial(run_both, *_settings), shared=True)
    if runs:
        simulation.show_verdict(running.widget, runs)
    index.show_if(figures.trip_time_index, *(runs or [None]))
    simulation.report_button(runs)
    return (runs,)


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    The **trip time index** (Fig. 15) is the time on the road over the free-flow time. A driver who reaches a queue at
    time $t$ waits $Q(t)/c$, but also holds up everyone behind until the queue clears at $t_C$. The **marginal cost**
    is $t_C - t$. Routing on it leads toward the system optimum; routing on one's own delay leads toward user
    equilibrium. Neither is proven to get there.

    ## Where are the queues?
    A point queue holds any number of vehicles. A spatial queue fills its link, and then blocks the links behind it.
    """)


@app.cell
def _():
    minute = mo.ui.slider(1, 120, value=50, label="Minute", show_value=True)
    goal = mo.ui.radio({"system optimum": 0, "equilibrium": 1}, value="system optimum", inline=True, label="Toward")
    which = ui.Chooser("Link")
    mo.hstack([goal, minute], justify="start", gap=2, wrap=True)
    return goal, minute, which


@app.cell
def _(runs, which):
    links = simulation.worst_links(runs)
    link = which.among(links)
    link
    return link, links


@app.cell
def _(curves, queue_map):
    ui.beside(queue_map, curves, widths=[1.4, 1])


@app.cell
def _(curves, goal, link, links, minute, queue_map, runs):
    queue_map.show_if(figures.queue_map, runs and runs[goal.value], minute.value)
    curves.show_if(figures.cumulative_curves, runs and runs[goal.value], links.get(link.value))


@app.cell
def _(set_run):
    def _all_arrive():
        run = simulate(grid_town(), 30_000, 1, queues="spatial")
        return not run.stuck, run.headline

    ui.predictions(
        ui.Question(
            "Halve the traffic to 15,000. What happens to each vehicle's delay?",
            lambda: simulation.halving_answer(simulate(grid_town(), 30_000, 30), simulate(grid_town(), 15_000, 30)),
            lambda: set_run((15_000, 30, "point queues")),
            simulation.HALVING,
        ),
        ui.Question(
            "Everyone takes the free-flow route (one iteration), with spatial queues. Do all 30,000 arrive?",
            _all_arrive,
            lambda: set_run((30_000, 1, "spatial queues")),
        ),
    )


if __name__ == "__main__":
    app.run()
