"""The engines: 0-1 programs, dynamic programming and Lagrangian relaxation."""
