from functools import partial

import pytest

from generators import generate
from solvers.online import ALGORITHMS
from solvers.online.onmfl import Onmfl
from solvers.online.onmfl_reference import OnmflReference
from solvers.referee import Referee
from solvers.run import run_online
from solvers.specs import parse_spec
from tests.random_instances import EVERY_ALGORITHM


@pytest.mark.benchmark(group="online algorithms, planar n x 1,000, k = 3")
@pytest.mark.parametrize("algorithm", EVERY_ALGORITHM)
@pytest.mark.parametrize("n", [10_000, 100_000])
def test_algorithm(benchmark, n, algorithm):
    instance = generate("planar-uniform", *((n, 1000) if benchmark.enabled else (n // 1000, 6)), k=3)
    run_online(generate("planar-uniform", 2, 2), algorithm)  # compiles
    spec = parse_spec(algorithm, ALGORITHMS, "algorithm")
    start = partial(Referee, instance, partial(ALGORITHMS[spec.name], **spec.options))
    assert len(benchmark.pedantic(lambda: start().play()).open) >= 3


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
