"""The window's jobs end by themselves once a plan is good enough, and `solve` does not."""

import pytest

from rehabgym_gui.planning import good_enough
from rehabgym_gui.planning.good_enough import is_good_enough
from rehabgym_gui.planning.jobs import PlanJob
from tests.clinic_gyms import by_the_minute


@pytest.mark.parametrize(
    ("objective", "bound", "expected"),
    [(99.5, 100, True), (99.4, 100, False), (-100.4, -100, True), (-101, -100, False), (99.9, None, False)],
)
def test_half_a_percent_of_the_bound_is_good_enough(objective, bound, expected):
    assert is_good_enough(objective, bound) == expected


def test_a_job_ends_at_a_good_enough_plan_unless_it_is_told_not_to(monkeypatch):
    monkeypatch.setattr(good_enough, "_PROOF_SECONDS", 0)
    problem = by_the_minute(6, 5, 60, 102).problem
    early, whole = (
        PlanJob(problem, "auto", 600, ends_early=ends_early).run(lambda _: None, lambda: False)
        for ends_early in (True, False)
    )
    assert (early.status, whole.status) == ("feasible", "optimal")
    assert is_good_enough(early.objective, early.bound)
    assert early.bound >= whole.objective
