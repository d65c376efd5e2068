import json
import sqlite3
from contextlib import closing
from pathlib import Path

from bench import redraw_report
from bench.planning.fingerprint import algorithm_digest, module_source
from tests.commands import computed_last, query, read_csv, rows

STUDY = "compare --family random-costs -m 5 --instances 2 --no-report"


def test_only_what_is_new_is_computed_and_only_what_is_asked_is_reported(omfl):
    omfl(f"{STUDY} -n 8 --algorithms onmfl --trials 2")
    first = rows()
    assert computed_last() == (2, 4)
    omfl(f"{STUDY} -n 8 --algorithms onmfl:unit=1,greedy --trials 3")
    assert computed_last() == (0, 4)
    omfl(f"{STUDY} -n 9 --algorithms greedy")
    assert (computed_last(), {row["n"] for row in rows()}) == ((2, 2), {"9"})
    omfl(f"{STUDY} -n 8 --algorithms onmfl --trials 2")
    assert (computed_last(), rows()) == ((0, 0), first)


def test_an_optimum_follows_the_content_not_the_name_or_order(omfl):
    def solve(name, costs):
        Path(name).write_text(json.dumps({"version": 1, "opening_costs": [3, 4], "connection_costs": costs}))
        omfl(f"compare {name} --algorithms greedy --no-report")
        return computed_last()

    assert solve("a.json", [[1, 2], [5, 1]]) == (1, 1)
    assert solve("b.json", [[5, 1], [1, 2]]) == (0, 1)
    assert solve("a.json", [[1, 2], [5, 2]]) == (1, 1)


def test_a_longer_time_limit_retries_what_was_not_proven(omfl):
    study = (
        "compare --family random-costs -n 40 -m 25 --instances 1 --algorithms greedy --no-report --time-limit"
    )
    printed = omfl(study, 1e-9)
    (stopped,) = rows()
    assert stopped["opt_status"] == "bounded"
    assert float(stopped["ratio"]) < float(stopped["ratio_upper"])
    assert "not proven" in printed.out
    omfl(study, 1e-9)
    assert computed_last() == (0, 0)
    omfl(study, "inf")
    (proven,) = rows()
    assert (computed_last(), proven["opt_status"]) == ((1, 0), "optimal")
    assert float(stopped["opt_lower"]) <= float(proven["opt_upper"]) <= float(stopped["opt_upper"])


def test_the_report_is_redrawn_without_the_inputs(omfl):
    Path("a.json").write_text('{"version": 1, "opening_costs": [3], "connection_costs": [[1]]}')
    printed = omfl("compare a.json --no-report")
    before = Path("results/runs.csv").read_bytes()
    Path("a.json").unlink()
    Path("results/runs.csv").unlink()
    assert omfl("report results --export md,svg").out == printed.out
    assert Path("results/runs.csv").read_bytes() == before
    assert all(any(Path("results").rglob(pattern)) for pattern in ("report.pdf", "*.md", "*.svg"))
    provenance = json.loads(query("results", "SELECT plan FROM studies")[0][0])["provenance"]
    assert {"command", "commit", "machine", "packages"} <= set(provenance)


def test_provenance_names_earlier_commands_only_if_their_results_are_used(omfl):
    omfl(f"{STUDY} -n 8 --algorithms greedy")
    query("results", "UPDATE studies SET plan = json_set(plan, '$.provenance.commit', 'abc123')")
    omfl(f"{STUDY} -n 8 --algorithms cheapest-k")
    assert "commit abc123" in redraw_report("results", report=False).provenance["reused results"]
    omfl(f"{STUDY} -n 9 --algorithms greedy")
    assert "reused results" not in redraw_report("results", report=False).provenance


def test_a_newer_store_is_refused_untouched(omfl):
    omfl(f"{STUDY} -n 8 --algorithms greedy")
    query("results", "PRAGMA user_version = 2")
    before = {path: path.read_bytes() for path in Path("results").iterdir()}
    for line in (f"{STUDY} -n 9", "report results"):
        assert "format version 2, from a newer release" in omfl(line, status=2).err
    assert {path: path.read_bytes() for path in Path("results").iterdir()} == before


def test_another_file_of_that_name_is_not_overwritten(omfl):
    Path("results").mkdir()
    Path("results/results.sqlite").write_text("my notes")
    assert "not a results store" in omfl(STUDY, status=2).err
    assert Path("results/results.sqlite").read_text() == "my notes"


def test_an_algorithms_key_covers_the_modules_that_it_uses_and_no_others(monkeypatch):
    def key(module):
        return algorithm_digest(module_source(f"solvers.online.{module}"))

    before = {module: key(module) for module in ("lazy", "ommfl")}
    edited = lambda module: module_source(module) + "#" * module.endswith("fractions")  # noqa: E731
    monkeypatch.setattr("bench.planning.fingerprint.module_source", edited)
    assert (key("lazy") == before["lazy"], key("ommfl") == before["ommfl"]) == (False, True)


def test_a_store_of_version_1_opens_whole(omfl):
    Path("results").mkdir()
    with closing(sqlite3.connect("results/results.sqlite")) as database:
        database.executescript(
            (Path(__file__).parent / "stored" / "version-1.sql").read_text(encoding="utf-8")
        )
    results = redraw_report("results")
    assert (results.unfinished, len(results.runs)) == (0, 7)
    assert (results.runs[0].algorithm, results.runs[0].cost, results.runs[0].ratio) == ("cheapest-k", 22, 2)
    assert results.cases[0].geometry.sites.tolist() == [[0, 0], [1, 0]]
    assert len(results.cases[0].optimum.multipliers) == 3
    assert {row["site"] for row in read_csv("results/answers/connections.csv")} >= {"Ayr", "Elgin"}
