"""Warnings, and the engine's words as Python would put them."""

import inspect
import re
import shlex
import warnings

from ._options import READING

# A reader's hint ends its sentence, as in `[All numbers above 0 mean yes: --threshold 0]`.
_HINT = re.compile(r"(?<=: )--[^\]]*(?=\])|(?<=\[see )--[^\]]*(?=\])")


class BoolweaveWarning(UserWarning):
    """Says what a reader guessed, that a fit was interrupted, or that an argument was not honoured."""


def warn(message: str) -> None:
    """Warns at the caller's line, however deep in the package this is."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, BoolweaveWarning, stacklevel=level)


def with_keywords(remark: str) -> str:
    """A reader's remark, with keywords in place of the command line's options."""

    def keyword(option: re.Match[str]) -> str:
        name, value = option[1].replace("-", "_"), option[2]
        if name not in READING or value is None:
            return name if name in READING else option[0]
        return f"{name}={value if re.fullmatch(r'-?[0-9.]+', value) else repr(''.join(shlex.split(value)))}"

    option = re.compile(r"--([a-z-]+)(?:[ =](?!--|and --)((?:'[^']*'|\\.|[^\s'\"\\])+))?")
    return _HINT.sub(lambda hint: option.sub(keyword, hint[0]), remark)
