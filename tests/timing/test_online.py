from functools import partial

import pytest

from generators import generate
from solvers.online.onmfl import Onmfl
from solvers.online.onmfl_reference import OnmflReference
from solvers.referee import Referee
from solvers.run import run_online
from tests.random_instances import EVERY_ALGORITHM


@pytest.mark.benchmark(group="online algorithms, planar 2,000 x 200, k = 3")
@pytest.mark.parametrize("algorithm", EVERY_ALGORITHM)
def test_algorithm(benchmark, algorithm):
    n, m = (2000, 200) if benchmark.enabled else (20, 6)
    instance = generate("planar-uniform", n, m, k=3)
    outcome = benchmark.pedantic(run_online, (instance, algorithm), rounds=5, warmup_rounds=1)
    assert len(outcome.links) == n


@pytest.mark.benchmark(group="onmfl against its networkx reference, planar 20 x 10, k = 2")
@pytest.mark.parametrize(
    ("algorithm", "scale"),
    [(OnmflReference, 1), (Onmfl, 1), (Onmfl, 1e6)],
    ids=["reference", "onmfl", "costs-1e6"],
)
def test_fast_forward(benchmark, algorithm, scale):
    plain = generate("planar-uniform", *((20, 10) if benchmark.enabled else (2, 2)), k=2)
    scale *= 1 if benchmark.enabled else 0.01
    instance = plain.replace(
        opening_costs=plain.opening_costs * scale, connection_costs=plain.connection_costs * scale
    )
    start = partial(Referee, instance, partial(algorithm, thresholds="per-facility"))
    rounds, warm = (3, 0) if algorithm is OnmflReference else (200, 1)
    assert len(benchmark.pedantic(lambda: start().play(), rounds=rounds, warmup_rounds=warm).open) >= 2
