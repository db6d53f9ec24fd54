"""What the simulation lesson computes."""

from typing import NamedTuple

import marimo as mo

from happviz.api import simulate
from happviz.figures.traffic import link_name
from happviz.report.traffic import simulation_html
from happviz.traffic.grid_town import grid_town
from happviz.traffic.simulation import Simulation
from happviz.ui.panels import download
from happviz.ui.worker import Worker


class Runs(NamedTuple):
    """The same trips, rerouted toward each goal."""

    optimal: Simulation
    equilibrium: Simulation


def run_both(worker: Worker, vehicles: int, queues: str, iterations: int) -> Runs | None:
    """Both simulations of the grid town, and their outcome in the worker's box."""
    runs = worker.run(
        (vehicles, queues, iterations),
        lambda progress: Runs(
            *(
                simulate(grid_town(), vehicles, iterations, objective=goal, queues=queues, progress=progress)
                for goal in Runs._fields
            )
        ),
        shared=True,
    )
    if runs:
        first, best, selfish = runs.optimal.trip_time_index[0], *(run.trip_time_index[-1] for run in runs)
        words = f"It began at {first:.2f}. Toward equilibrium it ends at {selfish:.2f}."
        worker.say(
            f"Trip time index {best:.2f}", words, runs.optimal.headline, tone="bad" if runs.optimal.stuck else "good"
        )
    return runs


def worst_links(runs: Runs | None) -> dict[str, int]:
    """The links with the most delay, by name."""
    return {link_name(runs.optimal, link): link for link in runs.optimal.worst_links(12)} if runs else {}


def report_button(runs: Runs | None) -> mo.Html:
    """The report's download button, once there is something to report."""
    return download("Report", "simulation.html", lambda: simulation_html(runs)) if runs else mo.Html("")


def outcome(vehicles: int, iterations: int, queues: str = "point") -> str:
    """An exercise's answer."""
    run = simulate(grid_town(), vehicles, iterations, queues=queues)
    return f"The trip time index is {run.trip_time_index[-1]:.2f}. {run.headline}"
