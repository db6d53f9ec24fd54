"""The marimo pieces that the notebooks share."""

from happviz.ui.controls import desk
from happviz.ui.panels import (
    Chooser,
    arcs,
    at_home,
    beside,
    csv_download,
    download,
    drivers,
    exercises,
    model_size,
    passenger_activities,
    sidebar,
    table,
    text,
    what_if,
)
from happviz.widgets.download_buttons import downloads
from happviz.widgets.plot import Plot
from happviz.widgets.predictions import Asker, Question, predictions
from happviz.widgets.solver import solve_within, solver
from happviz.widgets.worker import worker

__all__ = [
    "Asker",
    "Chooser",
    "Plot",
    "Question",
    "arcs",
    "at_home",
    "beside",
    "csv_download",
    "desk",
    "download",
    "downloads",
    "drivers",
    "exercises",
    "model_size",
    "passenger_activities",
    "predictions",
    "sidebar",
    "solve_within",
    "solver",
    "table",
    "text",
    "what_if",
    "worker",
]
