"""What the simulation lesson computes."""

from typing import NamedTuple

import marimo as mo

from happviz.api import simulate
from happviz.figures.cumulative_curves import link_name
from happviz.report.simulation_page import simulation_html
from happviz.traffic.grid_town import grid_town
from happviz.traffic.simulation import Simulation
from happviz.ui.panels import download
from happviz.widgets.worker import Worker

HALVING = ("It falls by much more", "It about halves", "It falls by much less")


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
    """An exercise's answer in words."""
    run = simulate(grid_town(), vehicles, iterations, queues=queues)
    return f"The trip time index is {run.trip_time_index[-1]:.2f}. {run.headline}"


def delay_halves(vehicles: int, iterations: int) -> tuple[str, str]:
    """Which of `HALVING` the delay does with half as many vehicles, and why."""
    full, half = (simulate(grid_town(), n, iterations).trip_time_index[-1] - 1 for n in (vehicles, vehicles // 2))
    why = f"Delay adds {full:.0%} to free-flow time with {vehicles:,} vehicles, and {half:.0%} with half as many."
    choice = HALVING[(half > 0.4 * full) + (half > 0.6 * full)]
    return choice, f"{why} A queue forms only where demand passes capacity."


def all_arrive(vehicles: int, iterations: int, queues: str) -> tuple[bool, str]:
    """Whether every vehicle arrives, and the count."""
    run = simulate(grid_town(), vehicles, iterations, queues=queues)
    return not run.stuck, run.headline
