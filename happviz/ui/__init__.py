"""The marimo pieces that the notebooks share."""

from happviz.ui.desk import desk
from happviz.ui.exports import downloads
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
from happviz.ui.plot import Plot
from happviz.ui.predict import Asker, Question, predictions
from happviz.ui.solver import solve_within, solver
from happviz.ui.worker import worker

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
