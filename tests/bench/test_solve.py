import json
from pathlib import Path

import highspy
import numpy as np
import pytest

from generators import generate, write_instance
from solvers import Instance, solve
from solvers.offline.checks.enumeration import enumerate_optimum
from tests.commands import rows


def test_json_for_a_file_worked_by_hand(omfl):
    Path("a.json").write_text(
        '{"version": 1, "opening_costs": [3, 5, 4], "connection_costs": [[1, 1, 9], [9, 1, 1]]}'
    )
    found = json.loads(omfl("solve a.json -k 2 --json --evidence --cross-check").out)
    assert (found["status"], found["cost"], found["lower_bound"], found["open"]) == (
        "optimal",
        16,
        16,
        [0, 1, 2],
    )
    assert found["verified_cost"] == 16
    assert found["verified_root_bound"] == pytest.approx(16)
    assert len(found["multipliers"]) == 2
    assert found["engine"]
    assert found["seconds"] > 0


def test_a_time_limit_gives_an_interval(omfl):
    printed = omfl("solve --family random-costs -n 60 -m 60 --time-limit 1e-9 --json")
    found = json.loads(printed.out)
    assert found["status"] == "bounded"
    assert found["lower_bound"] < found["cost"]
    assert "not proven" in printed.err


def test_text_names_the_open_sites(omfl):
    assert "Berlin" in omfl("solve --family cities -m 2 -k 2").out


def test_a_gap_that_is_met_is_no_cause_for_a_notice(omfl):
    printed = omfl("solve --family random-costs -n 60 -m 60 --gap 0.5 --json")
    found = json.loads(printed.out)
    assert (found["status"], printed.err) == ("bounded", "")
    assert found["cost"] <= 1.5 * found["lower_bound"]


@pytest.mark.parametrize(
    ("flags", "table", "cost"),
    [
        ("--edges t.csv", "from,to,length\na,b,1\nb,c,2\n", 10 + 1 + 2),
        ("--costs t.csv --coverage", "client,north,south\nann,1,0\nbob,0,1\ncy,1,1\n", 20),
        (
            "--clients t.csv --features all --header-row 2 --skip-rows 4",
            "x\np,q,r\n0,0,0\n9,9,9\n1,2,2\n",
            13,
        ),
    ],
)
def test_table_flags_reach_the_reader(omfl, flags, table, cost):
    Path("t.csv").write_text(table)
    assert json.loads(omfl(f"solve {flags} --opening-cost 10 --json").out)["cost"] == cost


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("seed", range(3))
def test_highs_solves_the_written_model_to_the_enumerated_optimum(omfl, suffix, seed):
    rng = np.random.default_rng(seed)
    costs = rng.uniform(0, 9, (5, 7))
    costs[:, 3:][rng.random((5, 4)) < 0.4] = np.inf
    instance = Instance(
        rng.uniform(3, 20, 7),
        costs,
        rng.integers(5, size=12),
        rng.integers(1, 4, 12),
        already_open=[4][:seed],
    )
    write_instance(instance, "a.json")
    omfl(f"solve a.json --write-model a.{suffix}")
    highs = highspy.Highs()
    highs.setOptionValue("mip_rel_gap", 0)
    highs.readModel(f"a.{suffix}")
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(enumerate_optimum(instance).cost, rel=1e-9)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--family star --write-model a.txt", ".lp or .mps"),
        ("star#0 star#1 --write-model a.lp", "one instance"),
    ],
)
def test_a_model_that_cannot_be_written_is_refused(omfl, flags, cause):
    assert cause in omfl(f"solve {flags}", status=2).err
    assert not list(Path().glob("a.*"))


def test_the_evidence_says_when_it_is_no_proof(omfl):
    """Three sites each cover two of three clients. Half of each is a cover, which costs 1.5 and not 2."""
    write_instance(Instance([1, 1, 1], np.where(np.eye(3), np.inf, 0)), "a.json")
    assert "does not prove the optimum" in omfl("solve a.json --evidence").out
    assert "evidence alone proves the optimum" in omfl("solve a.json -k 2 --evidence").out
    assert json.loads(omfl("solve a.json --evidence --json").out)["verified_optimal"] is False


def test_a_name_from_runs_csv_gives_the_optima_of_its_rows(omfl):
    Path("roads.csv").write_text("from,to,length\na,b,1\nb,c,2\nc,d,4\n")
    omfl(
        "compare --family planar-uniform -n 9 -m 5 --instances 2 --edges roads.csv --opening-cost 3 --seed 7 "
        "-k 2,1-3 --order given,random --algorithms greedy --no-report --jobs 1 --out study"
    )
    for name in {row["instance"] for row in rows("study")}:
        solved = omfl("solve --json --results study", name).out.splitlines()
        stored = {float(row["opt_upper"]) for row in rows("study") if row["instance"] == name}
        assert sorted(json.loads(line)["cost"] for line in solved) == pytest.approx(sorted(stored))
    Path("roads.csv").write_text("from,to,length\na,b,5\nb,c,2\nc,d,4\n")
    assert "has changed since" in omfl("solve --results study -k 2", rows("study")[-1]["instance"]).err


def test_a_name_that_leaves_out_a_default_still_finds_its_study(omfl):
    omfl(
        "compare --family planar-uniform -n 9 --instances 1 --seed 7 -k 2 "
        "--algorithms greedy --no-report --jobs 1"
    )
    (row,) = rows()
    assert row["instance"] == "planar-uniform:m=40:n=9#0"
    found = json.loads(omfl("solve --json planar-uniform:n=9#0").out)
    assert found["cost"] == pytest.approx(float(row["opt_upper"]))


def test_a_name_without_its_study_says_which_seed_and_k_it_takes(omfl):
    name = "planar-uniform:m=5:n=9#1"
    assert "drawn at seed 0 and k = 1" in omfl("solve", name).err
    found = json.loads(omfl("solve --json --seed 7 -k 2", name).out)
    instance = generate("planar-uniform", 9, 5, k=2, seed=7, index=1)
    assert found["cost"] == pytest.approx(enumerate_optimum(instance).cost)


def test_the_jobs_are_passed_on_as_threads(omfl, monkeypatch):
    given = []
    monkeypatch.setattr(
        "bench.solve.solve", lambda instance, *_, jobs, **__: given.append(jobs) or solve(instance)
    )
    omfl("solve --family cities -m 2 --jobs 3")
    assert given == [3]
