import json
from pathlib import Path

import pytest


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
