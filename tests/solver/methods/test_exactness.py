"""Every optimising method against exhaustive enumeration."""

import pytest

from solver import METHODS, check, solve
from solver.solving.clash import _keeping
from tests.gyms import best_by_enumeration, every_plan, tiny


@pytest.mark.parametrize("seed", range(50))
def test_methods_agree_with_enumeration(seed):
    problem = tiny(seed)
    best = best_by_enumeration(problem)
    for method in METHODS:
        result = solve(problem, method, time_limit=60)
        assert not (result.has_plan and check(problem, result.blocks))
        if method in ("best-robot", "switch-halfway"):
            assert result.status == "unknown" or result.objective <= best + 1e-9
        elif best is None:
            assert result.status == "infeasible", method
        else:
            assert (result.status, result.objective) == ("optimal", pytest.approx(best, rel=1e-6, abs=1e-9)), method


def test_a_clash_is_minimal():
    def possible(problem, rules):
        return next(every_plan(_keeping(problem, rules)), None) is not None

    clashing = [problem for problem in map(tiny, range(60)) if next(every_plan(problem), None) is None]
    assert len(clashing) > 10
    for problem in clashing:
        clash = set(solve(problem).clash)
        assert not possible(problem, clash)
        assert all(possible(problem, clash - {rule}) for rule in clash)
