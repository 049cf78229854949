"""Runs of steps, for the chart."""

from solver.compiling.slot import runs

__all__ = ["runs"]
