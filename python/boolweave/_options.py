"""Keywords to the command line's options. The engine checks their values."""

import difflib
import numbers
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, TypedDict

import numpy as np

Pairs = list[tuple[str, str]]
Values = str | float | Sequence[str | float]


class Reading(TypedDict, total=False):
    """How the data is read. A mapping stands for repeated options, as in `role={"age": "describe"}`."""

    variable: str | int
    columns: Values
    role: str | Sequence[str] | Mapping[str, str]
    bin: str | Sequence[str] | Mapping[str, str | float]
    threshold: float | None
    missing: Values
    yes: Values
    no: Values
    where: str | Sequence[str] | Mapping[str, Values]
    same_set: str | Sequence[str] | Sequence[Sequence[str]]
    undirected: bool
    shape: Sequence[int]
    modes: Values
    header: Literal["auto", "yes", "no"]
    layout: Literal["auto", "grid", "long", "baskets", "sets", "coordinates"]
    dates: Literal["auto", "day-first", "month-first"]
    keep_case: bool
    encoding: str


class Options(Reading, total=False):
    """The options of `boolweave decompose`. `None` is the same as leaving one out."""

    aim: Literal["auto", "groups", "rebuild"] | None
    network: Literal["auto", "matrix", "cp", "tt", "tucker", "ht"] | None
    rank: int | Sequence[int] | Literal["auto", "exact"] | None
    weight: float | Literal["auto"] | None
    no_false_ones: bool
    mode_order: Literal["given", "auto"]
    holdout: float | None
    keep: int | Sequence[int] | Literal["all", "none"]
    most_per_row: int | Literal["none"] | None
    least_rows: int | Literal["none"] | None
    apart: str | Sequence[str] | Sequence[Sequence[str]]
    variant: Literal["recursive", "iterative"]
    strategy: Literal["refine", "paper"]
    seed: int | None
    effort: float
    time_limit: float | None
    stop_at: int | None
    reads: int | None
    sweeps: int
    packed: bool
    random_starts: int
    start_iterations: int
    patience: int
    max_iterations: int
    start_densities: tuple[float, float]
    chip: Literal["chimera", "pegasus", "zephyr"]
    qpu_budget: float | None
    anneal_time: float
    chain_strength: float
    discard_broken: bool
    no_shuffle: bool


READING = frozenset(Reading.__annotations__)
# Each item is an option of its own, and a text is cut at its commas.
_LISTS = {"columns", "missing", "yes", "no", "modes"}
_REPEATED = {"role", "bin", "where", "same_set", "apart"}
_PAIRS = {"same_set", "apart"}


def spelled(options: Mapping[str, Any], known: Iterable[str] = Options.__annotations__) -> tuple[Pairs, Pairs]:
    """The options for reading, and the others."""
    for name in options.keys() - known:
        close = difflib.get_close_matches(name, [*known], 1)
        raise TypeError(f"there is no option {name!r}" + "".join(f"; did you mean {other!r}?" for other in close))
    pairs = [(name, text) for name, value in options.items() if value is not None for text in _texts(name, value)]
    return [pair for pair in pairs if pair[0] in READING], [pair for pair in pairs if pair[0] not in READING]


def count(name: str, value: object) -> int | None:
    """A number from 1, which the engine does not take as text."""
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be a whole number, not {type(value).__name__}")
    if not 1 <= int(value) < 2**31:
        raise ValueError(f"{name} must be from 1 and below 2^31, not {value}")
    return int(value)


def _texts(name: str, value: Any) -> list[str]:
    if name in _REPEATED and isinstance(value, Mapping):
        return [f"{key}={_text(name, item)}" for key, item in value.items()]
    if name in _LISTS and isinstance(value, str):
        return value.split(",")
    if name not in _LISTS | _REPEATED or not _is_list(value):
        return [_text(name, value)]
    items = list(value)
    is_one_pair = name in _PAIRS and len(items) == 2 and not any(_is_list(item) or "," in str(item) for item in items)
    return [_text(name, item) for item in ([items] if is_one_pair else items)]


def _text(name: str, value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, str | numbers.Real):
        return str(value)
    if _is_list(value):
        return ",".join(_text(name, item) for item in value)
    raise TypeError(f"{name} cannot be of the type {type(value).__name__}")


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) > 0
