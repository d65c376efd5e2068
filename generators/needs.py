"""How many sites the clients need: one k for all, or a range from which each draws its own."""

import re

import numpy as np

from solvers.errors import InputError
from solvers.limits import MAX_SIDE
from solvers.problem import Instance
from solvers.seeds import derive_seed


def parse_k(k: int | str) -> range:
    """The values that 3 or "1-3" stands for."""
    match = re.fullmatch(r"([0-9]{1,9})(?:-([0-9]{1,9}))?", str(k).strip())
    values = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
    if not values or not 1 <= values[0] <= values[-1] <= MAX_SIDE:
        raise InputError(f"k must be a number of sites, at least 1, or a range such as 1-3, not '{k}'")
    return values


def assign_k(instance: Instance, k: int | str, seed: int) -> Instance:
    """Give each client a k drawn uniformly from the range `k`."""
    values = parse_k(k)
    rng = np.random.default_rng(derive_seed(seed, instance.name, "k"))
    return instance.replace(k=rng.integers(values.start, values.stop, instance.n))
