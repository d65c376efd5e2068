import tomllib
from pathlib import Path

import pytest

from bench.planning.overrides import make_study
from bench.planning.planner import plan_study
from bench.planning.study import DEFAULT_ALGORITHMS
from bench.plugins.debugging import Debugging
from bench.plugins.loading import Plugin
from solvers import InputError
from tests.commands import ROOT, rows


def planned(*algorithms, plugins=()):
    study = make_study(None, {"family": "graph", "algorithms": algorithms})
    return list(plan_study(study, plugins).algorithms)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("foresight:cap=2,4,greedy", "foresight:cap=2 foresight:cap=4 greedy"),
        ("foresight:cap=1,2,onmfl:unit=1,2,2", "foresight:cap=1 foresight:cap=2 onmfl:unit=1 onmfl:unit=2"),
        ("ommfl:base=fotakis,meyerson,leap", "ommfl:base=fotakis ommfl:base=meyerson leap"),
        ("hedge:follow=(foresight:cap=2,4)", "hedge:follow=(foresight:cap=2) hedge:follow=(foresight:cap=4)"),
        (
            "foresight:cap=2,4:floor=0.5,1",
            " ".join(f"foresight:cap={cap}:floor={floor}" for cap in (2, 4) for floor in (0.5, 1)),
        ),
    ],
)
def test_a_bare_value_continues_the_option_before_it(written, meant):
    assert planned(written) == planned(*written.split(",")) == meant.split()


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ("foresight:cap=2,gredy", "did you mean 'greedy'"),
        ("foresight:cap=2,4,floor=0.5,1", "goes between options: write foresight:cap=2,4:floor=0.5"),
        ("hedge:follow=(foresight:cap=2,floor=1)", "goes between options"),
        ("foresight:cap=2,inf", "cap"),
        ("greedy,2", "unknown algorithm '2'"),
        ("foresight:cap=2,0", "cap must be at least 1"),
    ],
)
def test_what_is_no_sweep_is_refused(written, message):
    with pytest.raises(InputError, match=message):
        planned(written)


def test_a_plug_ins_text_option_keeps_its_commas(tmp_path):
    path = tmp_path / "mine.py"
    path.write_text("class mine:\n    def __init__(self, s, w='1'): ...\n    def serve(self, client): ...")
    plugins = [Plugin.read(str(path), 60, Debugging.NONE)]
    assert planned("mine:w=1,2", plugins=plugins) == ["mine:w=1,2"]
    assert planned("mine:w=a", "b", plugins=plugins) == ["mine:w=a", "mine:w=b"]


@pytest.mark.usefixtures("in_process")
def test_a_study_file_of_version_2_sweeps_an_option_and_has_the_newer_defaults(omfl):
    sample = ROOT / "tests" / "bench" / "stored" / "study-version-2.toml"
    _, own_data = plan_study(make_study(sample, {}), []).study.experiments
    assert own_data.algorithms == (*DEFAULT_ALGORITHMS, "foresight", "hedge", "hedge:follow=foresight")

    omfl("compare --no-report --config", sample)
    swept = {row["algorithm"]: row["option_cap"] for row in rows() if row["family"] != "file"}
    assert swept == {"foresight:cap=1": "1.0", "foresight:cap=2.5": "2.5", "primal-dual-k": ""}
    assert list(rows()[0])[-1] == "option_cap"
    costs = {row["algorithm"]: row["cost"] for row in rows() if row["family"] != "file"}
    assert costs["foresight:cap=1"] == costs["primal-dual-k"]
    assert tomllib.loads(Path("results/study.resolved.toml").read_text())["version"] == 2
