import shlex
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

from reports.analysis.estimates import Estimate
from reports.outputs.terminal import format_brief, format_summary
from reports.wording import in_own_folder, with_margin
from tests.reports.synthetic import OURS, THEOREM, case, flat, grid, results_of, stopped, trials, varied_study


def row(summary, name):
    return next(line.split() for line in summary.splitlines() if line.strip().startswith(name))


def test_a_file_gets_its_optimum_in_full_and_each_cost_and_ratio():
    on = case("capc", family="file", metric=False, optimum=11505594.32878)
    summary = format_summary(flat(trials(on, "greedy", 23011188.65756) + stopped(on, "ommfl")))
    assert "11505594.329 (optimal, by highs)" in summary
    assert "not metric" in summary
    assert row(summary, "greedy")[1:3] == ["23011188.658", "2.000"]
    assert "ommfl on capc, k = 1: it needs a metric" in summary


def test_the_summary_names_a_generated_case_in_words_unless_a_run_failed_on_it():
    on = case("decoy:n=1#0", family="decoy", n=1)
    outside = replace(THEOREM, not_applicable="a cost is below the unit")
    runs = trials(on, "onmfl", 200, guarantees=[outside]) + stopped(on, "ommfl")
    summary = " ".join(format_summary(flat(runs + stopped(on, "mine", "failed", "it broke"))).split())
    assert "with n = 1 client, m = 8 sites" in summary
    assert "ommfl on a trap of decoy sites (1 client, 8 sites, k = 1): it needs a metric" in summary
    assert "onmfl (bound from the paper's analysis) on a trap of decoy sites" in summary
    assert "mine on decoy:n=1#0, k = 1: it broke" in summary


def test_many_files_each_keep_their_optimum():
    cases = [case(f"file{index}", family="file", optimum=1000.125 + index) for index in range(20)]
    summary = format_summary(flat([run for on in cases for run in trials(on, "x", 2000)]))
    assert all(f"{1000.125 + index}" in summary for index in range(20))


def test_a_hard_family_is_tabled_along_its_axis_with_the_bound():
    def runs(n):
        return trials(
            case(f"d{n}", n=n, hard=True), "onmfl", 50 * n, guarantees=[replace(THEOREM, factor=n + 1)]
        )

    summary = format_summary(results_of(grid(runs, n=[32, 128])))
    table = summary[summary.index("Mean ratio") :]
    assert row(table, "onmfl") == ["onmfl", "16.00", "64.00"]
    assert row(table, "bound from the paper's analysis")[-2:] == ["33.00", "129.0"]


def test_an_unproven_optimum_makes_every_ratio_an_interval():
    lines = [
        line for line in format_summary(varied_study(gap=0.1)).splitlines() if line.startswith("  greedy  ")
    ]
    assert len(lines) >= 5
    assert all("[" in line for line in lines)


def test_reasons_that_differ_only_in_numbers_are_told_once():
    runs = [run for i in range(30) for run in stopped(case(str(i)), "x", "failed", f"client {i} is unserved")]
    assert "x in 30 cases, such as: client 0 is unserved" in format_summary(flat(runs))


def test_names_are_not_markup_and_cannot_steer_the_terminal():
    summary = format_summary(flat(trials(case("[bold]50%\x1b[2J"), "{x}", 200)))
    assert "[bold]50%\\x1b[2J" in summary
    assert "{x}" in summary


def test_an_interrupted_study_says_so():
    assert "3 cases still to do" in format_summary(results_of(unfinished=3))


def test_text_outputs_load_no_heavy_library():
    code = (
        "import sys, reports.outputs.rows, reports.outputs.terminal as t, tests.reports.synthetic as s;"
        "t.format_summary(s.varied_study());"
        "assert not {'matplotlib', 'scipy.stats'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True, cwd=Path(__file__).parents[2])


def test_the_brief_has_the_ranking_and_the_failed_claim_within_its_room():
    names = ["onmfl", "ommfl", *(f"a-rather-long-name-{index}" for index in range(10))]
    lines = format_brief(varied_study(names, gap=0.1)).splitlines()
    assert len(lines) <= 36
    assert max(map(len, lines)) <= 100
    assert all(any(line.startswith(f"  {name} ") for line in lines) for name in names)
    assert "violated by onmfl" in " ".join(lines)
    assert any(line.startswith("  rerun decoy-1000-0 --out ") for line in lines)


def test_the_brief_adds_the_sweeps_only_if_they_fit():
    results = results_of(grid(lambda n: trials(case(str(n), n=n), "x", 50 * n), n=[32, 128]))
    assert ["x", "16.00", "64.00"] in [line.split() for line in format_brief(results).splitlines()]
    assert "16.00" not in format_brief(results, lines=9)


def test_a_wide_ranking_is_split_and_loses_no_column():
    cases = [case(f"a-long-file-name-{index}", family="file", lower=90) for index in range(8)]
    brief = format_brief(flat([r for i, on in enumerate(cases) for r in trials(on, "x", 200 + 100 * i)]))
    ranking = brief[brief.index("Ranking") :]
    assert max(map(len, ranking.splitlines())) <= 100
    assert all(f"[{2 + index}.000, " in ranking for index in range(8))


def test_a_shell_reads_a_long_command_in_the_brief_as_one():
    command = "printf '%s\\n' " + "--flag value " * 30 + "'two  spaces' 'it'\"'\"'s'"
    brief = format_brief(flat(trials(case(), "x", 9000, 9001, guarantees=[OURS], command=command)))
    shown = brief[brief.index("  printf") :]
    assert max(map(len, shown.splitlines())) <= 100
    printed = subprocess.run(["sh", "-c", shown], capture_output=True, text=True, check=True).stdout
    assert printed.splitlines() == shlex.split(in_own_folder(command))[2:]


def test_a_lopsided_interval_shows_both_its_reaches():
    assert with_margin(Estimate(4, 4, 3.5, 11)) == "4.000 +7.000/−0.500"
    assert with_margin(Estimate(4, 4, 3.5, 4.5)) == "4.000 ±0.500"
    assert with_margin(Estimate(4, 4)) == "4.000"
