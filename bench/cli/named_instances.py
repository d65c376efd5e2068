"""Build an instance again from its name in runs.csv.

A name leaves out the seed, the k and how any file was read, so those come from the study's store.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from bench.cli.command import notify
from bench.cli.flags import Parser, add_file_flags, add_section, given_settings
from bench.planning.case_spec import CaseSpec
from bench.planning.grid import instance_groups
from bench.planning.option import Section
from bench.planning.overrides import make_study
from bench.planning.plan import PlannedCase
from bench.planning.study import SOURCES, Study
from bench.storage.database import FILE_NAME, connect
from bench.storage.records import CaseRecord
from bench.storage.store import Store
from generators import generate
from generators.arrivals.adversary import ADAPTIVE
from generators.building.needs import parse_k
from generators.building.notices import WARNING
from solvers._support.errors import InputError
from solvers.problem.demands import merge_clients
from solvers.problem.instance import Instance

_GENERATED = re.compile(r"(?P<family>[^/#.:]+(:[^/#]+)?)#(?P<index>[0-9]{1,9})")


def instances_of(study: Study, folder: Path, k: str | None, seed: int | None) -> Iterator[Instance]:
    """Those that are named as in runs.csv, and then those of the files, tables or family."""
    (experiment,) = study.experiments
    files = []
    for word in experiment.files:
        named = [] if Path(word).expanduser().exists() else instances_named(word, folder, k, seed)
        yield from named
        if not named:
            files.append(word)
    experiment = replace(experiment, files=tuple(files))
    if not any(getattr(experiment, source) for source in SOURCES):
        return
    for group in instance_groups(experiment, (), notify):
        notes: list[str] = []
        instance = group.sources[0].build(k, study.seed, notes)
        for note in notes:
            notify(note)
        yield instance


def instances_named(name: str, folder: Path, k: str | None, seed: int | None) -> list[Instance]:
    """Each different instance of this name in the folder's latest study, at `k` and `seed` if they are given.

    A family's instance that the study lacks is drawn all the same. Any other name gives none.
    """
    if stored := _stored_cases(name, folder, k, seed):
        return [_rebuilt(case, content, folder) for content, case in stored.items()]
    if not (generated := _GENERATED.fullmatch(name)):
        return []
    instance = generate(generated["family"], k=k or 1, seed=seed or 0, index=int(generated["index"]))
    if instance.name != name and _stored_cases(instance.name, folder, k, seed):  # it left out a default
        return instances_named(instance.name, folder, k, seed)
    if k is None or seed is None:
        notify(
            f"no study in {folder} has {name}, so it is drawn at seed {seed or 0} and k = {k or 1}; "
            "--results names its study's folder, or --seed and -k its settings"
        )
    return [instance]


def _stored_cases(name: str, folder: Path, k: str | None, seed: int | None) -> dict[str, PlannedCase]:
    """By the digest of their content, which cases that differ only in order or predictions share."""
    named = [
        (record.content, case)
        for case, record in _latest_cases(folder, seed)
        if name in (record.name, f"{record.name} ({case.label})")
        if k is None or parse_k(k) == parse_k(case.k or f"{record.facts.k_min}-{record.facts.k}")
    ]
    found = {content: case for content, case in named if case.order != ADAPTIVE}
    if any(case.order == ADAPTIVE for _, case in named):
        why = f"an adversary chose the clients of {name} in the {ADAPTIVE} order"
        if not found:
            raise InputError(f"{why}, so only bench.compare can build it again")
        notify(f"{why}, so those rows have other optima")
    return found


def _latest_cases(folder: Path, seed: int | None) -> list[tuple[PlannedCase, CaseRecord]]:
    """Those on which the folder's latest study ran algorithms, unless it had another seed."""
    if not (folder / FILE_NAME).is_file():
        return []
    with connect(folder / FILE_NAME, writing=False) as connection:
        store = Store(connection)
        plan = store.plan()
        if plan is None or seed not in (None, plan.seed):
            return []
        return [
            (case, record) for key, case in plan.cases.items() if case.trials and (record := store.case(key))
        ]


def _rebuilt(case: PlannedCase, content: str, folder: Path) -> Instance:
    study = make_study(None, given_settings(_case_parser().parse_args(case.arguments)))
    (group,) = instance_groups(study.experiments[0], (), notify)
    spec = CaseSpec(group.sources[-1], case.k, "given", study.seed, predictions=case.predictions)
    if merge_clients(spec.instance).digest == content:
        notify(f"{case.label} is built as the study in {folder} built it, at seed {study.seed}")
    else:
        notify(
            f"{WARNING}{case.label} has changed since the study in {folder} ran, so its optimum may differ"
        )
    return spec.instance


def _case_parser() -> Parser:
    """Reads the flags with which a plan says how to ask for a case."""
    parser = Parser("compare", None)
    parser.add_argument("files", nargs="*")
    for section in (Section.INSTANCES, Section.ALGORITHMS, Section.OPTIMUM, Section.OUTPUT):
        add_section(parser, section)
    add_file_flags(parser)
    return parser
