import csv

import pytest

from generators.files import read_instance
from solvers.offline import solve


def published(folder, *sets):
    """The instances of those sets that optima.csv lists, with their values."""
    with (folder / "optima.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["file"].split("/")[0] in sets]
    assert rows
    for row in rows:
        opening_cost = float(row["opening_cost"]) if row["opening_cost"] else None
        yield (
            read_instance(folder / row["file"], k=int(row["k"]), opening_cost=opening_cost),
            float(row["value"]),
        )


@pytest.mark.parametrize("name", ["orlib-uncap", "euclid", "galvao-raggi", "orlib-scp"])
def test_highs_proves_the_published_values(public_data, name):
    for instance, value in published(public_data, name):
        optimum = solve(instance, "highs")
        assert (optimum.status, optimum.cost) == ("optimal", pytest.approx(value, abs=1e-3)), instance


def test_capc_with_three_sites_for_everyone(public_data):
    optimum = solve(read_instance(public_data / "orlib-uncap" / "capc.txt", k=3))
    assert (optimum.status, optimum.cost) == ("optimal", pytest.approx(35139979.395, abs=1e-3))
