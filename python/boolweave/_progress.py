"""How far a fit has come."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

# A quicker fit shows nothing.
_QUIET_SECONDS = 1.0


class Progress(NamedTuple):
    """What a `progress` function is given, up to 20 times a second."""

    fraction: float
    """From 0 to 1. A gain buys more time, so this can stand still."""
    stage: str
    errors: int | None
    """Of the best network so far, in the stages that have one."""
    seconds: float


@contextmanager
def listener(progress: bool | Callable[[Progress], object] | None) -> Iterator[Callable[[Progress], object]]:
    """The caller's function, or one that keeps a line on standard error up to date, and clears it at the end."""
    if callable(progress):
        yield progress
        return
    if progress not in (None, True, False):
        raise TypeError(f"progress must be True, False or a function, not {type(progress).__name__}")
    is_watched = "ipykernel" in sys.modules or sys.stderr is not None and sys.stderr.isatty()
    width = 0

    def show(now: Progress) -> None:
        nonlocal width
        if progress or progress is None and is_watched and now.seconds >= _QUIET_SECONDS:
            errors = "" if now.errors is None else f", errors: {now.errors:,}"
            line = f"{now.fraction:4.0%} {now.seconds:.0f} s  {now.stage}{errors}".ljust(width)
            print(f"\r{line}", end="", file=sys.stderr, flush=True)
            width = len(line)

    try:
        yield show
    finally:
        if width:
            print(f"\r{' ' * width}\r", end="", file=sys.stderr, flush=True)
