"""The problem, the interface of an online algorithm, and the exact optimum."""

from solvers.errors import InconsistencyError, InputError
from solvers.offline import solve, verify
from solvers.optimum import Optimum
from solvers.problem import Instance
from solvers.protocol import Client, Decision, Declined, Setting
from solvers.referee import RuleViolation
from solvers.run import run_online

__all__ = [
    "Client",
    "Decision",
    "Declined",
    "InconsistencyError",
    "InputError",
    "Instance",
    "Optimum",
    "RuleViolation",
    "Setting",
    "run_online",
    "solve",
    "verify",
]
