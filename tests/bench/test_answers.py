from collections import defaultdict
from pathlib import Path

import pytest

from tests.commands import read_csv, rows


def test_answers_use_the_users_names_and_add_up(omfl):
    Path("sites.csv").write_text(
        "name,x,y,opening cost\n=SUM(A1),0,0,10\nZürich,30,40,10\n007,300,400,10\n", "utf-8"
    )
    Path("clients.csv").write_text("name,x,y\n$x_1$,0,0\n東京,30,40\n", "utf-8")
    omfl("compare --sites sites.csv --clients clients.csv -k 2 --trials 2")
    sites, links = read_csv("results/answers/open_sites.csv"), read_csv("results/answers/connections.csv")

    assert {row["site"] for row in sites if row["solution"] == "optimum"} == {"'=SUM(A1)", "Zürich"}
    assert {
        (row["client"], row["site"], float(row["cost"])) for row in links if row["solution"] == "optimum"
    } == {
        ("$x_1$", "'=SUM(A1)", 0),
        ("$x_1$", "Zürich", 50),
        ("東京", "'=SUM(A1)", 50),
        ("東京", "Zürich", 0),
    }
    paid = defaultdict(float)
    for row in sites + links:
        paid[row["solution"]] += float(row.get("opening_cost") or row["cost"])
    first_trials = {row["algorithm"]: float(row["cost"]) for row in rows() if row["trial"] == "0"}
    assert paid == pytest.approx(first_trials | {"optimum": 120})


def test_repeated_clients_are_counted_together_and_spare_links_are_shown(omfl):
    omfl("compare --family far-cheap:c_ratio=1 -n 50 -k 2 --instances 1 --algorithms onmfl --answers")
    links = [row for row in read_csv("results/answers/connections.csv") if row["solution"] == "onmfl"]
    assert sum(int(row["links"]) for row in links if row["role"] == "serving") == 100
    assert [row["site"] for row in links if row["role"] == "spare"] == [""]
    assert sum(float(row["cost"]) for row in links) == float(rows()[0]["connection_cost"])
    assert len(links) <= 4


@pytest.mark.parametrize("with_costs", [True, False])
def test_the_store_tables_run_as_they_are(omfl, public_data, with_costs):
    clients, costs, sites = sorted((public_data / "sf-stores").iterdir())
    more = ["--costs", costs] if with_costs else []
    omfl(
        "compare -k 2 --opening-cost 100 --algorithms greedy --no-report",
        "--sites",
        sites,
        "--clients",
        clients,
        *more,
    )
    (row,) = rows()
    assert (row["n"], row["m"], row["opt_status"]) == ("205", "16", "optimal")
    assert read_csv("results/answers/open_sites.csv")[0]["site"].startswith("Store_")


def test_the_optimum_is_written_even_if_every_algorithm_declines(omfl):
    omfl("compare --family singletons:n=3 --instances 1 --algorithms ommfl --answers --no-report")
    assert [row["solution"] for row in read_csv("results/answers/connections.csv")] == ["optimum"] * 3
