"""The files that hold a scenario, and the tables that they share."""
