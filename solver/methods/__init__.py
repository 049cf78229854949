"""The ways to solve a problem. Each module has a `run(search)` that offers plans and bounds to the search."""

from solver.methods import cpp_runtime

cpp_runtime.preload()
