"""A results folder: one command works in it at a time, and its files describe one study."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from bench.cli import notify
from bench.planning.plan import Plan
from bench.storage.answers import write_answers
from bench.storage.collect import collect
from bench.storage.database import FILE_NAME, check_store, connect
from bench.storage.store import Store
from reports.results import Results
from reports.rows import write_runs
from solvers.errors import InputError

STUDY_FILE = "study.resolved.toml"


@contextmanager
def working_in(folder: Path | None) -> Iterator[Store]:
    """Take the folder, waiting for any other command that has it, and open its store."""
    from filelock import FileLock, Timeout

    if folder is None:
        with connect(None) as connection:
            yield Store(connection)
        return
    check_store(folder / FILE_NAME)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except (FileExistsError, NotADirectoryError, PermissionError) as error:
        raise InputError(f"cannot use {folder} as the output folder: {error.strerror}") from None
    lock = FileLock(folder / ".lock")  # the system releases it however the holder ends
    try:
        held = lock.acquire(blocking=False)
    except Timeout:
        notify(f"waiting for another command that is working in {folder}")
        held = lock.acquire()
    with held, connect(folder / FILE_NAME) as connection:
        yield Store(connection)


def publish(
    store: Store, plan: Plan, folder: Path, report: bool = True, export: Sequence[str] = ()
) -> Results:
    """Write the study's files from the store, and say which they are."""
    collected = collect(store, plan)
    results = collected.results
    written = [folder / "runs.csv", *write_answers(store, collected, folder / "answers")]
    write_runs(results, written[0])
    if report:
        from reports.pdf import write_report

        written.append(folder / "report.pdf")
        write_report(results, written[-1])
    notify(f"wrote {', '.join(map(str, written))}")
    if export:
        from reports.export import export as export_parts

        exported = export_parts(results, folder, export)
        notify(f"exported {len(exported)} files to {folder}")
        written += exported
    for pattern in ("report.pdf", "answers/*.csv", "summary.tex", "summary.md", "figures/*"):
        if left := sorted(set(folder.glob(pattern)) - set(written)):
            notify(
                f"left from an earlier command: {left[0]}" + f" and {len(left) - 1} more" * (len(left) > 1)
            )
    return results
