"""Large programs are built and solved in a process of their own, because a process can always be stopped.

HiGHS hears no interrupt while it solves the root LP, which can take minutes, and neither it nor PuLP
looks at the clock while loading a model.
"""

import math
import os
import pickle
import subprocess
import sys
import threading
import time
from typing import TYPE_CHECKING

from solvers.errors import InputError
from solvers.offline.deadline import Deadline
from solvers.offline.mip import Answer, Job, solve_mip

if TYPE_CHECKING:  # the process has no use for numba
    from solvers.offline.incumbent import Incumbent

MAX_LINKS = 750_000
_BYTES_PER_LINK = 5000  # in PuLP and HiGHS together
_SMALL = 6000  # links; up to here, HiGHS is never deaf for long
_READING = 3e-6  # seconds that PuLP takes to read back each link's solution
_GRACE = 0.6  # seconds that the process gets, after the limit, to hand over what it has


def run_highs(job: Job, incumbent: "Incumbent", deadline: Deadline) -> float:
    """The lower bound that HiGHS reaches in time. Its solution goes to `incumbent`."""
    bound, sites = _answer(job, deadline)
    if sites is not None:
        incumbent.offer(sites)
    return bound


def _answer(job: Job, deadline: Deadline) -> Answer:
    links = len(job.model.cost)
    if links <= _SMALL:
        return solve_mip(job, deadline)
    if not fits_highs(links, deadline):
        return -math.inf, None
    request = pickle.dumps((job, time.time() + deadline.remaining - links * _READING, os.getpid()))
    command = [sys.executable, "-P", "-m", __name__]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, env=environment) as process:
        try:
            patience = deadline.remaining + max(_GRACE, 0.05 * deadline.limit)
            reply, errors = process.communicate(request, patience if patience < 1e6 else None)
        except subprocess.TimeoutExpired:
            return -math.inf, None
        finally:
            process.kill()
            process.wait()
    if process.returncode:
        cause = errors.decode(errors="replace").strip().rpartition("\n")[2] or "it may have run out of memory"
        raise ChildProcessError(f"the HiGHS process ended with code {process.returncode}: {cause}")
    answer: Answer = pickle.loads(reply)
    return answer


def fits_highs(links: int, deadline: Deadline) -> bool:
    """Whether a model is small enough. If not, only a caller who set a limit will accept an interval."""
    if links > MAX_LINKS and deadline.limit == math.inf:
        raise InputError(
            f"a model of {links:,} links would need about {links * _BYTES_PER_LINK / 2**30:,.0f} GiB in PuLP "
            f"and HiGHS, and the limit is {MAX_LINKS:,} links: the solver 'bnb' needs no such model"
        )
    return links <= MAX_LINKS


def _serve() -> None:
    job, stop_at, parent = pickle.load(sys.stdin.buffer)
    if os.name == "posix":
        threading.Thread(target=_exit_with, args=(parent,), daemon=True).start()
    with os.fdopen(os.dup(1), "wb") as reply:
        os.dup2(2, 1)  # whatever a library prints is not part of the reply
        pickle.dump(solve_mip(job, Deadline(stop_at - time.time())), reply)
    os._exit(0)  # freeing a large model takes seconds


def _exit_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.1)
    os._exit(1)


if __name__ == "__main__":
    _serve()
