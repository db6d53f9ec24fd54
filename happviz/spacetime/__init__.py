"""The paper's networks: the modified network, prisms, states and space-time-state arcs."""
