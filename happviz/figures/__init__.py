"""Plotly figures of a scenario or a result, for scripts, Jupyter, the notebooks and the report."""

from happviz.figures.arc_table import arc_table
from happviz.figures.bounds import bounds
from happviz.figures.cost_curve import cost_curve
from happviz.figures.costs import costs
from happviz.figures.cumulative_curves import cumulative_curves
from happviz.figures.link_loads import link_loads
from happviz.figures.modified_network import modified_network
from happviz.figures.network import network
from happviz.figures.node_arcs import node_arcs
from happviz.figures.prism import prism, prism_3d
from happviz.figures.queue_map import queue_map
from happviz.figures.state_graph import state_graph
from happviz.figures.street_map import street_map
from happviz.figures.timeline import timeline
from happviz.figures.trajectories import trajectories, trajectories_3d
from happviz.figures.trip_time_index import trip_time_index

__all__ = [
    "arc_table",
    "bounds",
    "cost_curve",
    "costs",
    "cumulative_curves",
    "link_loads",
    "modified_network",
    "network",
    "node_arcs",
    "prism",
    "prism_3d",
    "queue_map",
    "state_graph",
    "street_map",
    "timeline",
    "trajectories",
    "trajectories_3d",
    "trip_time_index",
]
