"""Ctrl-C, and the SIGTERM by which a batch system says the same, end a command without a traceback.

This module imports nothing slow, and a command imports it before anything that is.
"""

import _thread
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from bench.cli.collector import collect_seldom

INTERRUPTED = 130  # the exit status


@contextmanager
def quitting_at_once() -> Iterator[None]:
    """For a command's start, when there is nothing to keep or to stop."""
    with _handling(_quit):
        yield


@contextmanager
def raising_interrupts() -> Iterator[None]:
    """Let either signal end the block with `KeyboardInterrupt`, even where a library gets in its way.

    A library that is being imported may turn that into another error, and a callback cannot raise it at all.
    """
    heard = False
    usual_hook = sys.unraisablehook

    def interrupt(*_: object) -> None:
        nonlocal heard
        heard = True
        raise KeyboardInterrupt

    def try_again(lost: Any) -> None:
        if isinstance(lost.exc_value, KeyboardInterrupt):
            threading.Timer(0.01, _thread.interrupt_main, [signal.SIGTERM]).start()
        else:
            usual_hook(lost)

    sys.unraisablehook = try_again
    try:
        with _handling(interrupt):
            yield
    except Exception:
        if heard:
            raise KeyboardInterrupt from None
        raise
    finally:
        sys.unraisablehook = usual_hook


@contextmanager
def _handling(handler: Callable[..., None]) -> Iterator[None]:
    previous = _install(handler)
    try:
        yield
    finally:
        for number, each in previous.items():
            signal.signal(number, each)


def _install(handler: Callable[..., None]) -> dict[int, Any]:
    in_background = signal.getsignal(signal.SIGINT) == signal.SIG_IGN  # where Ctrl-C is meant for another
    numbers = [signal.SIGTERM] if in_background else [signal.SIGTERM, signal.SIGINT]
    return {number: signal.signal(number, handler) for number in numbers}


def _quit(*_: object) -> None:
    os.write(2, b"interrupted.\n")
    os._exit(INTERRUPTED)


# Under `python -m bench.COMMAND`, the slow imports come before any function of ours is called.
if getattr(sys.modules["__main__"], "__package__", None) == "bench":
    _install(_quit)
    collect_seldom()
