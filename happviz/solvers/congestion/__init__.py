"""Households that compete for roads: the system optimum by Lagrangian relaxation, and the equilibrium."""
