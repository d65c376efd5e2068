"""Spawned processes that do the work, so that a crash or a hang costs one task, and Ctrl-C is instant.

A request is a pickle on the worker's standard input, and a reply is one on its standard output. Unlike
`multiprocessing`, this never imports the caller's script again, and may be used from a Dask worker.
"""

import faulthandler
import os
import pickle
import subprocess
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from io import BufferedReader
from queue import SimpleQueue
from typing import IO, Any, cast

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_replies: IO[bytes] | None = None  # set in a worker


class WorkerLost(OSError):
    """The worker died before it answered."""


class TimedOut(WorkerLost):
    """The worker was stopped by `time_limit`."""


class Worker:
    """One process. It keeps the last subject that it was sent, which is often large and often repeats."""

    def __init__(self) -> None:
        path = [os.fspath(entry) for entry in sys.path]
        self._process = subprocess.Popen(
            [
                sys.executable,
                "-c",
                f"import sys; sys.path[:] = {path!a}; import {__name__} as w; w.serve()",
            ],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _ONE_THREAD,
            start_new_session=True,  # Ctrl-C goes to the parent, which does the stopping
        )
        self._requests = cast(IO[bytes], self._process.stdin)
        self._replies = cast(BufferedReader, self._process.stdout)
        self._subject: bytes | None = None

    def call(self, function: bytes, subject: bytes) -> Any:
        """Return `function(subject)`, both given as pickles, or `function()` if `subject` is empty."""
        try:
            pickle.dump((function, None if subject == self._subject else subject), self._requests)
            self._requests.flush()
            self._subject = subject
            timed_out = self._replies.peek(1).startswith(b"T")  # faulthandler's "Timeout"
            succeeded, value = (False, TimedOut()) if timed_out else pickle.load(self._replies)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            raise WorkerLost(f"a worker process died (exit status {self.close()})") from None
        if timed_out:
            self.close()
        if not succeeded:
            raise value
        return value

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def kill(self) -> None:
        """Stop the process, and any that a plug-in started. Safe to call from another thread."""
        if self._process.returncode is None and sys.platform != "win32":
            with suppress(OSError):
                os.killpg(self._process.pid, 9)
        self._process.kill()

    def close(self) -> int:
        self.kill()
        for pipe in (self._requests, self._replies):
            with suppress(OSError):
                pipe.close()
        return self._process.wait()


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """In a worker, end the process if the block takes longer. This works even if the block holds the GIL."""
    if _replies is not None:
        faulthandler.dump_traceback_later(min(seconds, 1e6), exit=True, file=_replies)
    try:
        yield
    finally:
        if _replies is not None:
            faulthandler.cancel_dump_traceback_later()


def serve() -> None:
    """The worker's main loop."""
    global _replies
    incoming, _replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # what a plug-in prints is a notice, not a reply
    sys.stdout = sys.stderr
    requests: SimpleQueue[tuple[bytes, bytes | None]] = SimpleQueue()

    def listen() -> None:
        try:
            while True:
                requests.put(pickle.load(incoming))
        finally:
            os._exit(0)  # the parent is gone, however it went

    threading.Thread(target=listen, daemon=True).start()
    arguments: list[Any] = []
    while True:
        function, subject = requests.get()
        try:
            if subject is not None:
                arguments = [pickle.loads(subject)] if subject else []
            reply = (True, pickle.loads(function)(*arguments))
        except Exception as error:
            error.add_note(f"In the worker:\n{traceback.format_exc()}")
            reply = (False, error)
        try:
            _replies.write(pickle.dumps(reply))
            _replies.flush()
        except OSError:
            os._exit(0)
