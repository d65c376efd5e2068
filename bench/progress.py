"""A progress bar on standard error."""

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager


@contextmanager
def progress_bar(title: str, after: float = 0) -> Iterator[Callable[[int, int], None]]:
    """Yield a function of how much is done and how much there is. The bar shows `after` seconds in."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    columns = (f"{title:10}", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    bar = Progress(*columns, console=Console(stderr=True), auto_refresh=False, redirect_stdout=False)
    line, due = bar.add_task(title), time.monotonic() + after

    def show(done: int, total: int) -> None:
        if time.monotonic() >= due and not bar.live.is_started:
            showing.enter_context(bar)
        bar.update(line, completed=done, total=total, refresh=bar.live.is_started)

    with ExitStack() as showing:
        yield show
