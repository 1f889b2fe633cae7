"""Arrays, data frames and paths to the engine's data. An array goes there in small pieces, and is never copied whole."""

import io
import os
import sys
import tarfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _engine
from ._messages import warn, with_keywords
from ._options import Pairs

Piece = tuple[str, NDArray[np.uint8], NDArray[np.uintp]]
Modes = list[tuple[str, list[str] | None]]

_PIECE = 1 << 17
_NO_INDICES = np.empty(0, np.uintp)
# With any other option, a data frame of numbers is read as a table.
_FOR_ARRAYS = {"threshold", "missing", "yes", "no", "shape", "modes"}


class _Array(NamedTuple):
    shape: tuple[int, ...]
    form: Literal["C", "F", "sparse"]
    pieces: Iterable[Piece]


def read(source: Any, reading: Pairs, title: str | None = None, like: _engine.Fitted | None = None) -> _engine.Data:
    """Without options, a file or a table is read as that of the result `like` was."""
    if hasattr(source, "columns") and hasattr(source, "to_pandas"):
        source = source.to_pandas()
    try:
        if isinstance(source, str | os.PathLike):
            data = _engine.Data.of_file(file_bytes(source), Path(source).name, like, reading, title)
        elif not is_frame(source):
            data = _engine.Data.of_array(*_array(source), [], reading, title)
        elif all(dtype.kind in "biuf" for dtype in source.dtypes) and {name for name, _ in reading} <= _FOR_ARRAYS:
            data = _engine.Data.of_array(*_frame(source), _modes(source), reading, title)
        else:
            table, known = _table(source)
            data = _engine.Data.of_file(table, "table.csv", like, reading if like else known + reading, title or "")
    except ValueError as refusal:
        raise ValueError(with_keywords(str(refusal))) from None
    for notice in data.notices:
        warn(with_keywords(notice))
    return data


def is_frame(source: Any) -> bool:
    return _is(source, "pandas", "DataFrame")


def _is(source: Any, module: str, name: str) -> bool:
    """Nothing is of a class whose module was never imported, so this imports none."""
    return isinstance(source, getattr(sys.modules.get(module), name, ()))


def file_bytes(path: str | os.PathLike[str]) -> bytes:
    """A folder becomes a tar file, without its hidden files."""
    path = Path(path)
    inner = sorted(file.relative_to(path) for file in path.rglob("*") if file.is_file())
    inner = [file for file in inner if not any(part.startswith(".") for part in file.parts)]
    if (size := sum((path / file).stat().st_size for file in inner or [Path()])) > _engine.MAX_BYTES:
        raise ValueError(f"{path} has {size} bytes, which is above the limit of 2.1 GB")
    if not path.is_dir():
        return path.read_bytes()
    if not inner:
        raise ValueError(f"the folder {path} is empty")
    with io.BytesIO() as packed:
        with tarfile.open(fileobj=packed, mode="w", dereference=True, format=tarfile.GNU_FORMAT) as archive:
            for file in inner:
                archive.add(path / file, file.as_posix())
        return packed.getvalue()


def _array(source: Any) -> _Array:
    if _is(source, "sparse", "SparseArray"):
        if source.fill_value != 0:
            raise ValueError(f"a sparse array's fill value must be 0, not {source.fill_value}")
        source = source.asformat("coo")
        return _Array(source.shape, "sparse", _listed(source.data, source.coords))
    if (scipy := sys.modules.get("scipy.sparse")) and scipy.issparse(source):
        if source.format in ("csr", "csc") and source.ndim == 2:
            return _Array(source.shape, "sparse", _compressed(source))
        source = source.tocoo()
        return _Array(
            source.shape, "sparse", _listed(source.data, getattr(source, "coords", ()) or (source.row, source.col))
        )
    array = np.asanyarray(source)
    if array.dtype.kind not in "biufO" or array.dtype == object and array.ndim == 0:
        found = f"an array of {array.dtype}" if array.ndim else type(source).__name__
        raise TypeError(f"the data must be an array of real numbers, a data frame or a path, not {found}")
    order: Literal["C", "F"] = "F" if array.ndim > 1 and abs(array.strides[0]) < abs(array.strides[-1]) else "C"
    return _Array(array.shape, order, _dense(array, order))


def _piece(numbers: NDArray[Any], indices: NDArray[np.uintp] = _NO_INDICES) -> Piece:
    if numbers.dtype.kind == "c":
        raise TypeError("the data must be real numbers, not complex ones")
    if numbers.dtype == object or numbers.itemsize > 8:
        try:
            numbers = numbers.astype(float)
        except (TypeError, ValueError, OverflowError) as fault:
            raise TypeError(f"the data must be real numbers: {fault}") from None
    return numbers.dtype.str, np.ascontiguousarray(numbers).view(np.uint8), indices


def _dense(array: NDArray[Any], order: Literal["C", "F"]) -> Iterator[Piece]:
    operands: list[Any] = [np.asarray(array), getattr(array, "_mask", False)]
    flags: Any = ["external_loop", "buffered", "refs_ok"]
    is_masked = np.ndim(operands[1]) > 0
    for piece in np.nditer(operands if is_masked else operands[0], flags, order=order, buffersize=_PIECE):
        yield _piece(np.where(piece[1], np.nan, piece[0]) if is_masked else np.asarray(piece))


def _listed(numbers: NDArray[Any], coordinates: Iterable[NDArray[Any]]) -> Iterator[Piece]:
    for first in range(0, len(numbers), _PIECE):
        indices = np.stack([mode[first : first + _PIECE] for mode in coordinates], axis=1)
        yield _piece(numbers[first : first + _PIECE], indices.astype(np.uintp).ravel())


def _compressed(matrix: Any) -> Iterator[Piece]:
    for first in range(0, matrix.nnz, _PIECE):
        last = min(first + _PIECE, matrix.nnz)
        low, high = np.searchsorted(matrix.indptr, np.array([first, last - 1], matrix.indptr.dtype), "right")
        lines = np.repeat(np.arange(low - 1, high), np.diff(matrix.indptr[low - 1 : high + 1].clip(first, last)))
        coordinates = [lines, matrix.indices[first:last]]
        yield from _listed(matrix.data[first:last], coordinates if matrix.format == "csr" else coordinates[::-1])


def _frame(frame: Any) -> _Array:
    dtypes = set(frame.dtypes)
    if len(dtypes) == 1 and isinstance(frame.dtypes.iloc[0], np.dtype) and _is_one_block(frame):
        return _array(frame.to_numpy())
    if dtypes and all(getattr(dtype, "fill_value", None) == 0 for dtype in dtypes):
        return _Array(frame.shape, "sparse", _sparse_columns(frame))
    return _Array(frame.shape, "F", _columns(frame))


def _is_one_block(frame: Any) -> bool:
    """Only then does `to_numpy` make no copy. A single row shows that."""
    return frame.size > 0 and np.may_share_memory(frame.iloc[:1].to_numpy(), frame.iloc[:, 0].to_numpy())


def _columns(frame: Any) -> Iterator[Piece]:
    for _, column in frame.items():  # noqa: PERF102 - a frame's `values` are a copy
        is_plain = isinstance(column.dtype, np.dtype)
        yield _piece(column.to_numpy() if is_plain else column.to_numpy(float, na_value=np.nan))


def _sparse_columns(frame: Any) -> Iterator[Piece]:
    for place, (_, column) in enumerate(frame.items()):
        rows = column.array.sp_index.indices
        yield from _listed(column.array.sp_values, [rows, np.full(len(rows), place)])


def _is_numbered(axis: Any) -> bool:
    """Whether it has only the positions that pandas gives by default."""
    return axis.name is None and axis.dtype.kind == "i" and np.array_equal(axis, np.arange(len(axis)))


def _modes(frame: Any) -> Modes:
    # Equal labels would say that rows and columns are the same things.
    if all(map(_is_numbered, frame.axes)):
        return []
    names = [" / ".join(str(name) for name in axis.names if name is not None) for axis in frame.axes]
    return [
        (name or usual, _labels(axis)) for name, usual, axis in zip(names, ["row", "column"], frame.axes, strict=True)
    ]


def _labels(axis: Any) -> list[str]:
    return [" / ".join(map(str, label)) if isinstance(label, tuple) else str(label) for label in axis.tolist()]


def _table(frame: Any) -> tuple[bytes, Pairs]:
    """As CSV, with the options for what need not be guessed. A list becomes its items with semicolons between them."""

    def is_list(cell: object) -> bool:
        return isinstance(cell, list | tuple | set | np.ndarray)

    def listed(cell: Any) -> Any:
        return ";".join(map(str, sorted(cell, key=str) if isinstance(cell, set) else cell)) if is_list(cell) else cell

    # What is left of the default index after a filter names nothing.
    has_labels = frame.index.name is not None or frame.index.dtype.kind != "i"
    table, known = frame.copy(deep=False).set_axis(_labels(frame.columns), axis=1), [("header", "yes")]
    for place in np.flatnonzero(table.dtypes == np.dtype(object)):
        if any(map(is_list, table.iloc[:, place])):
            table.isetitem(place, table.iloc[:, place].map(listed))
            known.append(("role", f"{place + 1 + has_labels * frame.index.nlevels}=list"))
    return str(table.to_csv(index=has_labels, na_rep="NA")).encode(), known
