"""Gets the kernels ready, so that no solve waits for them."""

import functools
import math

import numpy as np

from solver.methods.auto.exact.enumeration import Enumerator
from solver.methods.auto.exact.master import Master, WarmStart
from solver.methods.auto.exact.pricer import Pricer
from solver.methods.auto.negotiation import Negotiation
from solver.methods.auto.options import Options
from solver.methods.auto.scaled_search import ScaledSearch
from solver.methods.search import Budget, Search
from solver.model.curve import Curve
from solver.model.objectives import Criterion
from solver.model.participants import Patient, Robot, Skill
from solver.model.problem import Problem


@functools.cache
def warm_up() -> None:
    """Run each kernel on a gym of one. That loads it; or, once for each installation, compiles it."""
    problem = Problem(2, (Robot("robot", "skill"),), (Patient("patient", {"skill": Skill(Curve(c2=1, c3=1))}),))
    search = Search(problem, Criterion.total(problem), Budget.of(math.inf))
    search.tighten(100)
    options = Options(search.space, search.goal)
    prices = np.zeros(options.tables.capacity.shape)
    Negotiation(ScaledSearch(search, options), seed=0).run(prices, 1)
    pricer = Pricer.of(options, np.arange(options.count))
    assert pricer is not None
    master = Master(pricer, 1.0)
    master.begin(WarmStart(prices))
    master.improve(1, 0.0)
    pricer.narrowed(prices, 0.0)
    Enumerator(pricer).enumerate(prices, 1.0, 1.0)
