import re
from pathlib import Path

import pytest

from tests.commands import ROOT, computed_last, plugin, read_csv, rows

STUDY = (
    "compare --family planar-uniform -n 6 -m 4 -k 2 --instances 1 --algorithms greedy --trials 3 --no-report"
)


def test_the_example_in_the_docs(omfl):
    page = (ROOT / "docs" / "adding-an-algorithm.md").read_text(encoding="utf-8")
    Path("my_algorithm.py").write_text(re.search(r"```python\n(.*?)```", page, re.S)[1])
    commands = re.findall(r"^python -m bench\.(.*)", page, re.M)
    assert len(commands) == 3
    for command in commands:
        assert re.search(r"discount.* \d\.\d", omfl(command).out)
    assert {(row["algorithm"], row["status"]) for row in rows()} == {
        ("discount:share=0.5", "ok"),
        ("greedy", "ok"),
    }


def test_each_kind_of_failure_is_recorded_and_the_rest_go_on(omfl):
    kinds = {
        "raises": ("1 / 0", "failed", "ZeroDivisionError: division by zero (raises.py, line 12)"),
        "cheats": ("sites = sites[:1]", "failed", "needs 2 distinct open sites"),
        "scribbles": ("client.costs[0] = 0", "failed", "read-only"),
        "exits": ("raise SystemExit(3)", "failed", "SystemExit"),
        "crashes": ("os._exit(7)", "failed", "exit status 7"),
        "hangs": ("time.sleep(1000)", "failed", "stopped after 1 s"),
        "spins": ("10 ** 10**10", "failed", "stopped after 1 s"),
        "declines": ("raise Declined('not today')", "declined", "not today"),
        "chatters": ("print('Timeout')", "ok", ""),
    }
    flags = [
        word for name, (line, *_) in kinds.items() for word in ("--plugin", plugin(".", name, serve=line))
    ]
    printed = omfl(f"{STUDY} --run-limit 1", *flags)
    found = {row["algorithm"]: row for row in read_csv("results/runs.csv")}
    assert found.pop("greedy")["status"] == "ok"
    for name, (_, status, reason) in kinds.items():
        assert found[name]["status"] == status
        assert reason in found[name]["reason"]
        assert reason in printed.out
    assert "Timeout" not in printed.out


def test_a_failure_under_the_adversary_is_recorded_too(omfl):
    flags = [
        "--plugin",
        plugin(".", "raises", serve="1 / 0"),
        "--plugin",
        plugin(".", "hangs", start="time.sleep(99)"),
    ]
    omfl(f"{STUDY} --order adaptive --run-limit 1", *flags)
    assert [row["status"] for row in rows()] == ["ok", "failed", "failed"]


def test_failed_runs_are_retried_and_edits_are_noticed(omfl):
    path = plugin(".", start="Path('ready').read_text()")
    omfl(STUDY, "--plugin", path)
    Path("ready").touch()
    omfl(STUDY, "--plugin", path)
    assert (computed_last(), [row["status"] for row in rows()]) == ((0, 1), ["ok", "ok"])
    omfl(STUDY, "--plugin", plugin(".", serve="sites = [0, 1, 2]"))
    assert computed_last() == (0, 1)


def test_modules_beside_it_come_along_and_their_edits_are_noticed(omfl):
    Path("mine").mkdir()
    path = plugin("mine", serve="from picks import SITES as sites")
    Path("mine/picks.py").write_text("import count\nSITES = range(count.COUNT)")
    for count in (2, 3):
        Path("mine/count.py").write_text(f"COUNT = {count}")
        omfl(STUDY, "--plugin", path)
        assert rows()[-1]["sites_opened"] == str(count)


@pytest.mark.parametrize(
    "draw",
    [
        "self.setting.rng.random()",
        "self.setting.rng.spawn(1)[0].random()",
        "__import__('random').random()",
        "__import__('numpy').random.rand()",
    ],
)
def test_any_seeded_generator_makes_it_randomized_and_repeatable(omfl, draw):
    path = plugin(".", serve=f"sites = [0, 1, 2][: 2 + ({draw} < 0.5)]")
    omfl(STUDY, "--plugin", path)
    omfl(f"{STUDY} --out again --jobs 1", "--plugin", path)
    assert len({row["cost"] for row in rows() if row["algorithm"] == "mine"}) > 1
    assert rows() == rows("again")


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("x = 1\ndef (", "line 2"),
        ("import no_such_module", "No module named"),
        ("x = 1", "no class with a serve"),
        ("class A:\n name = 'greedy'\n def serve(self, client): ...", "'greedy' is taken"),
        ("while True: pass", "still loading after 1 s"),
    ],
)
def test_a_file_that_cannot_be_used_is_bad_input(omfl, source, message):
    Path("bad.py").write_text(source)
    assert message in omfl(f"{STUDY} --plugin bad.py --run-limit 1", status=2).err
