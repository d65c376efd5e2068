"""The public functions behind `bench.compare` and `bench.report`."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from bench.cli.command import notify
from bench.cli.printing import announce
from bench.planning.algorithms import plug_in_names
from bench.planning.overrides import make_study
from bench.planning.plan import Plan, PlannedPoint
from bench.planning.planner import plan_study
from bench.planning.study import SOURCES, Experiment, Study, default_algorithms
from bench.planning.study_file import study_text
from bench.plugins.checking import checked_plugins, note_passed
from bench.plugins.loading import Plugin
from bench.running.runner import Runner
from bench.storage.database import FILE_NAME, connect
from bench.storage.folder import STUDY_FILE, publish, working_in, writing_to
from bench.storage.provenance import provenance
from bench.storage.records import CaseRecord
from bench.storage.saved import frames_as_files, save_instance
from bench.storage.store import Store
from bench.workers.parallel import Backend, open_backend, this_process
from reports.results import Results
from reports.selection import Labels, select
from solvers._support.errors import InputError
from solvers._support.replacing import replacing
from solvers.problem.instance import Instance

StrPath = str | os.PathLike[str]

_FAMILIES_FOR_BARE_SIZES = ("planar-uniform", "random-costs")  # where n or m is given without a family


def compare_algorithms(
    inputs: Instance | StrPath | Iterable[Instance | StrPath] = (),
    /,
    *,
    config: StrPath | None = None,
    out: StrPath | None = None,
    report: bool = True,
    jobs: int | None = None,
    scheduler: str | None = None,
    verbose: bool = False,
    pdb: bool = False,
    **settings: Any,
) -> Results:
    """Run online algorithms against the exact offline optimum, as `python -m bench.compare` does.

    Args:
        inputs: Instances, files or folders. With none, and no family or tables, the default study runs.
        config: A study file, or the name of a built-in study.
        out: The folder for the store, `runs.csv` and `report.pdf`. Whatever its store already holds is not
            computed again. With None, nothing is written.
        report: Whether to draw the PDF in `out`.
        jobs: How many local processes to use; by default, one for each core.
        scheduler: The address of a Dask scheduler to use instead.
        verbose: Whether to print every notice about the inputs, and the traceback of a plug-in that fails.
            Warnings are always printed.
        pdb: Whether to run in this process, where a plug-in's `breakpoint()` works, and to open the debugger
            where a plug-in fails. Its runs are then all computed again, and have no time limit.
        **settings: Any keys of a study file, such as `k=[1, 3]` or `algorithms=["greedy"]`, which override
            `config`. docs/usage.md lists them. The tables `sites`, `clients`, `costs` and `edges` may be
            data frames.

    Returns:
        The study's `runs`, `cases` and `warnings`. Printing it gives every table.

    Raises:
        InputError: A setting, a file or a plug-in cannot be used.
        InconsistencyError: Two results contradict each other, as when a cost is below a proven lower bound.

    Example:
        The first site costs 1 to open and 0.75 for each client to reach. The second costs 2 and is free to
        reach, which is best for four clients but never for one, so the greedy algorithm misses it.

        >>> from solvers import Instance
        >>> instance = Instance([1, 2], [[0.75, 0]] * 4)
        >>> (run,) = compare_algorithms(instance, algorithms="greedy", jobs=1).runs
        >>> run.cost, run.case.optimum.cost, run.ratio
        (4.0, 2.0, 2.0)
    """
    folder = None if out is None else Path(out).expanduser()
    files, given = _files_and_instances(inputs, folder)
    settings = {key: value for key, value in settings.items() if value is not None}
    if files:
        settings["files"] = files
    names_instances = config or given or settings.keys() & SOURCES
    if not names_instances and settings.keys() & {"n", "m"}:
        settings["family"] = _FAMILIES_FOR_BARE_SIZES
    elif not names_instances:
        config = "default"
    with frames_as_files(settings, folder) as settings:
        study = make_study(config, settings)
        with _backend(jobs, scheduler, pdb) as backend, _saying_how_to_resume(study, folder):
            return _run_study(study, given, backend, folder, report, verbose)


def redraw_report(
    folder: StrPath,
    export: Sequence[str] = (),
    report: bool = True,
    *,
    out: StrPath | None = None,
    verbose: bool = False,
    algorithms: Iterable[str] | None = None,
    labels: Labels = (),
    bounds: bool = True,
) -> Results:
    """Write a folder's files again from its latest study, finished or not, and solve nothing.

    Args:
        folder: A folder that `compare_algorithms` wrote. Its store is only read, so it may be read-only.
        export: Formats in which to write parts of the report as well: "pdf", "svg" and "png" for each figure
            alone, and "tex" and "md" for the summary tables.
        report: Whether to draw `report.pdf`. `runs.csv` and the answers are always written.
        out: Another folder for the files, which leaves `folder` as it is.
        verbose: Whether to print every notice about the inputs. Warnings are always printed.
        algorithms: The only ones that the figures and tables show, in this order. `runs.csv` keeps them all.
        labels: What to call algorithms there, as a dict by name or a list of "NAME=TEXT".
        bounds: Whether the figures and the tables of ratios show bounds.

    Returns:
        The study's finished cases and the runs that are shown. Its `files` are those that were written.

    Raises:
        InputError: The folder holds no store that this release can read, or a format or name is unknown.

    Example:
        >>> from tempfile import TemporaryDirectory
        >>> from solvers import Instance
        >>> instance = Instance([1, 2], [[0.75, 0]] * 4)
        >>> with TemporaryDirectory() as folder:
        ...     _ = compare_algorithms(instance, algorithms="greedy", out=folder, report=False, jobs=1)
        ...     results = redraw_report(folder, export=["md"], report=False)
        >>> [path.name for path in results.files]
        ['summary.md', 'open_sites.csv', 'connections.csv', 'runs.csv']
    """
    path = Path(folder).expanduser() / FILE_NAME
    if not path.is_file():
        raise InputError(f"{folder} holds no {FILE_NAME}: give a folder that bench.compare wrote")
    target: Path | None = Path(out or folder).expanduser()
    if not out and not os.access(path.parent, os.W_OK):
        notify(f"{folder} is read-only, so no file is written; --out names another folder for them")
        target = None
    formats = [export] if isinstance(export, str) else export
    to_show = partial(select, algorithms=algorithms, labels=labels, bounds=bounds)
    with writing_to(target), connect(path, writing=False) as connection:
        results = publish(Store(connection), target, report, formats, to_show)
    announce([*results.notices, *results.warnings] if verbose else results.warnings, verbose)
    return results


def _backend(jobs: int | None, scheduler: str | None, pdb: bool) -> AbstractContextManager[Backend]:
    if pdb and scheduler:
        raise InputError("--pdb runs everything in this process, so it cannot be used with --scheduler")
    return nullcontext(this_process()) if pdb else open_backend(jobs, scheduler)


def _files_and_instances(
    inputs: Instance | StrPath | Iterable[Instance | StrPath], folder: Path | None
) -> tuple[list[StrPath], list[Instance]]:
    """Where there is a folder, instances become files in it, so that its study can be repeated."""
    items = [inputs] if isinstance(inputs, Instance | str | os.PathLike) else list(inputs)
    instances = [each for each in items if isinstance(each, Instance)]
    files = [each for each in items if not isinstance(each, Instance)]
    if folder is None:
        return files, instances
    return files + [save_instance(each, folder) for each in instances], []


@contextmanager
def _saying_how_to_resume(study: Study, folder: Path | None) -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt as interrupt:
        if folder:
            again = "the same command without --fresh" if study.fresh else "the same command"
            interrupt.add_note(f"Finished work is kept, and {again} resumes.")
        raise


def _run_study(
    study: Study, given: list[Instance], backend: Backend, folder: Path | None, report: bool, verbose: bool
) -> Results:
    plugins = checked_plugins(study.plugins, study.run_limit, backend, verbose, folder)
    work = plan_study(study, plugins, given)
    with working_in(folder) as store:
        cases = Runner(work, store, backend).describe()
        extended = _with_predictors(study, work.plan, cases, plugins)
        if extended != study:
            work = plan_study(extended, plugins, given)
            Runner(work, store, backend).describe()
        notes = [note for case in cases.values() for note in case.notes]
        announce([*work.plan.notices, *notes], verbose)
        work.plan.provenance.update(provenance(backend.description))
        store.put_plan(work.plan)
        if folder:
            with writing_to(folder), replacing(folder / STUDY_FILE) as path:
                path.write_text(study_text(work.study, folder), encoding="utf-8")
            note_passed(plugins, folder)
        Runner(work, store, backend).run()
        with writing_to(folder):
            return publish(store, folder, report)


def _with_predictors(study: Study, plan: Plan, cases: dict[str, CaseRecord], plugins: list[Plugin]) -> Study:
    """The default algorithms depend on whether instances bring predictions, which only building shows."""
    experiments = []
    for experiment, (_, points) in zip(study.experiments, plan.experiments, strict=True):
        k = _largest_k_with_predictions(experiment, _built_cases(points, plan, cases))
        if k and not experiment.algorithms:
            taken = plug_in_names(plugins)
            defaults = default_algorithms(study, experiment, taken, k)
            if defaults != default_algorithms(study, experiment, taken):
                experiment = replace(experiment, algorithms=defaults)
        experiments.append(experiment)
    return replace(study, experiments=tuple(experiments))


def _built_cases(points: list[PlannedPoint], plan: Plan, cases: dict[str, CaseRecord]) -> list[CaseRecord]:
    """A case that waits for a reference solution is not built yet, so the case that gives it stands in."""
    keys = [plan.cases[key].guide or key for point in points for key in point.cases]
    return [cases[key] for key in keys if key in cases]


def _largest_k_with_predictions(experiment: Experiment, cases: list[CaseRecord]) -> int:
    return max((case.facts.k for case in cases if case.predictions or experiment.predictions), default=0)
