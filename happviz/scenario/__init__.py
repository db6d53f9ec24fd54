"""Validated inputs, clock times, the plan and its checker."""
