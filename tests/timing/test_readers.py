"""Reading time by format, each at two sizes ten times apart, to show that it grows linearly."""

import json

import numpy as np
import pytest

from generators.files import Source, read_instance
from generators.tables import read_tables

SITES = 100


def lines(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def cap(costs):
    return f"{SITES} {len(costs)}\n" + "capacity 9\n" * SITES + lines(([1, *row] for row in costs), " ")


def our_json(costs):
    return json.dumps({"connection_costs": costs})


def matrix(costs):
    return lines([["client", *range(SITES)], *([f"c{i}", *row] for i, row in enumerate(costs))])


def german_matrix(costs):
    return matrix(costs).replace(",", ";").replace(".", ",")


def long_table(costs):
    links = ([f"s{j}", f"c{i}", cost] for i, row in enumerate(costs) for j, cost in enumerate(row))
    return "site,client,cost\n" + lines(links)


@pytest.mark.benchmark(group="reading clients x 100 costs")
@pytest.mark.parametrize("clients", [1_000, 10_000])
@pytest.mark.parametrize("write", [cap, our_json, matrix, german_matrix, long_table])
def test_costs(benchmark, write, clients):
    clients //= 1 if benchmark.enabled else 500
    costs = np.random.default_rng(0).uniform(0, 1e4, (clients, SITES)).round(4)
    source = Source("costs", write(costs.tolist()).encode())
    read, argument = (read_instance, "source") if write in (cap, our_json) else (read_tables, "costs")
    instance = benchmark.pedantic(read, kwargs={argument: source, "opening_cost": 9}, rounds=3)
    assert np.array_equal(instance.connection_costs, costs)


@pytest.mark.benchmark(group="reading clients with coordinates and times, for 100 sites")
@pytest.mark.parametrize("clients", [10_000, 100_000])
def test_coordinates(benchmark, clients):
    clients //= 1 if benchmark.enabled else 100
    points = np.random.default_rng(0).uniform(-60, 60, (clients, 2)).round(5).tolist()
    times = np.datetime64("2024-01-01T00:00") + np.arange(clients)
    table = "name,lat,lon,arrival\n" + lines([f"c{i}", *points[i], times[i]] for i in range(clients))
    files = Source("sites", ("lat,lon\n" + lines(points[:SITES])).encode()), Source("clients", table.encode())
    assert benchmark.pedantic(read_tables, files, {"opening_cost": 9}, rounds=3).n == clients


@pytest.mark.benchmark(group="reading public files")
@pytest.mark.parametrize(("file", "n"), [("orlib-uncap/capc.txt", 1000), ("tsplib/usa13509.tsp", 13509)])
def test_public_file(benchmark, public_data, file, n):
    if n > 1000 and not benchmark.enabled:
        file, n = "tsplib/berlin52.tsp", 52  # usa13509 takes 1.4 GiB
    assert benchmark.pedantic(lambda: read_instance(public_data / file, opening_cost=9).n, rounds=3) == n
