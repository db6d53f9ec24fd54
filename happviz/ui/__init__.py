"""What joins the widgets to marimo, and the server. Notebooks use the names below as `ui.name`."""

from happviz.ui.chooser import Chooser
from happviz.ui.controls import lesson_controls, solver, worker, working_area
from happviz.ui.explanations import explanations_panel
from happviz.ui.file_buttons import csv_download, download, downloads, spreadsheets
from happviz.ui.layout import beside, sidebar, table, text
from happviz.ui.open_controls import sample_and_file_pickers
from happviz.ui.questions import QuestionMaker, band_of, bands, break_point, predictions
from happviz.ui.result_panels import chosen_arcs, home_notes, model_size, passenger_activities, people_with_prisms
from happviz.widgets.plot import Plot
from happviz.widgets.predictions import Question
from happviz.widgets.solver import solve_within

__all__ = [
    "Chooser",
    "Plot",
    "Question",
    "QuestionMaker",
    "band_of",
    "bands",
    "beside",
    "break_point",
    "chosen_arcs",
    "csv_download",
    "download",
    "downloads",
    "explanations_panel",
    "home_notes",
    "lesson_controls",
    "model_size",
    "passenger_activities",
    "people_with_prisms",
    "predictions",
    "sample_and_file_pickers",
    "sidebar",
    "solve_within",
    "solver",
    "spreadsheets",
    "table",
    "text",
    "worker",
    "working_area",
]
