"""For the simulation lesson: its verdict, its report and the answers to its exercises."""

from typing import NamedTuple

import marimo as mo

from happviz.figures.cumulative_curves import link_name
from happviz.report.simulation_page import simulation_html
from happviz.traffic.simulation import Simulation
from happviz.ui.file_buttons import download
from happviz.widgets.verdict import Verdict

HALVING = _MORE, _HALF, _LESS = ("It falls by much more", "It about halves", "It falls by much less")


class Runs(NamedTuple):
    """The same trips, rerouted toward the system optimum and toward equilibrium."""

    optimal: Simulation
    equilibrium: Simulation


def show_verdict(box: Verdict, runs: Runs) -> None:
    """State in a box where the trip time index began, and where it ends toward each goal."""
    optimal = runs.optimal.trip_time_index
    box.say(
        f"Trip time index {optimal[-1]:.2f}",
        f"It began at {optimal[0]:.2f}. Toward equilibrium it ends at {runs.equilibrium.trip_time_index[-1]:.2f}.",
        runs.optimal.headline,
        tone="bad" if runs.optimal.stuck else "good",
    )


def worst_links(runs: Runs | None) -> dict[str, int]:
    """The twelve links with the most delay toward the system optimum, as a name and a number each."""
    return {link_name(runs.optimal, link): link for link in runs.optimal.worst_links(12)} if runs else {}


def report_button(runs: Runs | None) -> mo.Html:
    """The report's download button, once there is something to report."""
    return download("Report", "simulation.html", lambda: simulation_html(runs)) if runs else mo.Html("")


def halving_answer(full: Simulation, half: Simulation) -> tuple[str, str]:
    """Which of `HALVING` the delay does between a run and one with half as many vehicles, and why."""
    full_delay, half_delay = full.trip_time_index[-1] - 1, half.trip_time_index[-1] - 1
    if half_delay > 0.6 * full_delay:
        choice = _LESS
    elif half_delay > 0.4 * full_delay:
        choice = _HALF
    else:
        choice = _MORE
    return choice, (
        f"Delay adds {full_delay:.0%} to free-flow time with {full.vehicles:,} vehicles, and {half_delay:.0%} with "
        "half as many. A queue forms only where demand passes capacity."
    )
