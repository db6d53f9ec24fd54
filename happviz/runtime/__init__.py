"""Deadlines, threads and child processes: all that depends on where the program runs."""
