"""Run one online algorithm on one instance."""

from dataclasses import replace
from functools import partial

from solvers.online import ALGORITHMS
from solvers.problem import Instance
from solvers.protocol import AlgorithmFactory
from solvers.referee import Outcome, Referee
from solvers.specs import parse_spec


def run_online(instance: Instance, algorithm: str | AlgorithmFactory, seed: int = 0) -> Outcome:
    """Run a built-in algorithm, such as "ommfl:base=meyerson", or a class of your own, under the referee.

    Raises `Declined` if the algorithm cannot run on the instance, and `RuleViolation` if it breaks a rule.
    """
    if isinstance(algorithm, str):
        spec = parse_spec(algorithm, ALGORITHMS, "algorithm")
        algorithm = partial(ALGORITHMS[spec.name], **spec.options)
    bought: list[tuple[int, ...]] = []
    outcome = Referee(instance, algorithm, seed).play(
        lambda _, __, links: bought.append(tuple(sorted(links)))
    )
    return replace(outcome, links=tuple(bought))
