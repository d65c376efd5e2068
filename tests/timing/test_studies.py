"""Whole commands, from start to exit."""

import shutil
from functools import partial

import pytest

from tests.commands import computed_last, spawn

pytestmark = pytest.mark.benchmark(group="commands")


def compare(folder, *words):
    process = spawn("bench.compare", *words, cwd=folder)
    _, said = process.communicate()
    assert process.returncode == 0, said


@pytest.fixture
def study(benchmark, tmp_path):
    size = "-n 300,1000,3000 -m 60 -k 1,3 --instances 7" if benchmark.enabled else "-n 5 -m 3 --instances 1"
    if benchmark.enabled:
        compare(tmp_path, "-n", 20, "--no-report", "--out", "compiles")
    return partial(compare, tmp_path, "--family", "planar-uniform", *size.split(), "--no-report")


@pytest.mark.parametrize("jobs", [1, 2])
def test_jobs(benchmark, study, tmp_path, jobs):
    empty = partial(shutil.rmtree, tmp_path / "results", ignore_errors=True)
    benchmark.pedantic(partial(study, "--jobs", jobs), setup=empty, rounds=3)
    assert all(computed_last(tmp_path / "results"))


def test_cached_rerun(benchmark, study, tmp_path):
    study()
    benchmark.pedantic(study, rounds=3)
    assert not any(computed_last(tmp_path / "results"))


def test_help(benchmark, tmp_path):
    benchmark.pedantic(compare, (tmp_path, "--help"), rounds=10)
