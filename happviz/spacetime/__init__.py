"""The networks that solvers search and figures draw.

For the paper's rules: roads, crews, moves, states, prism and arcs. For everyday rules: hops and person_network.
For both: capacity, person_prism, reach_gap and outline.
"""
