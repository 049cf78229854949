"""`auto`: a valid plan at once, then better ones, then a proof where there is time. See docs/model.md."""

from solver.methods.auto.stages import find_plan, run, run_briefly

__all__ = ["find_plan", "run", "run_briefly"]
