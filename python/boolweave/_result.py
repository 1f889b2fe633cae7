"""What a fit found."""

from __future__ import annotations

import importlib.util
import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _data, _engine, _ocean
from ._options import READING, Reading, spelled

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Result:
    """A network, with all that is known of it. It comes from `decompose` or `load`, and can be pickled.

    In a notebook it shows its verdict, its figure and its first cards.
    """

    def __init__(self, fitted: _engine.Fitted, data: _engine.Data | None = None) -> None:
        self._fitted, self._data = fitted, data

    @property
    def errors(self) -> int:
        """The known cells in which the network differs from its data."""
        return self._fitted.errors()

    @property
    def verdict(self) -> str:
        """What was found, in a sentence."""
        return self._fitted.overview(self._data)[0]

    @property
    def ending(self) -> str:
        """Why the search stopped: `done`, `time-limit`, `cancelled`, `budget`, or how its solver failed."""
        return self._fitted.ending()

    @property
    def seconds(self) -> float:
        """Of the search."""
        return self._fitted.seconds()

    @property
    def factors(self) -> list[NDArray[np.bool_]]:
        """The network's arrays, which `einsum` multiplies out.

        A matrix has n × r and r × m, and `cp` an n × r for each mode. A train has its cores from left to right, Tucker
        its matrices and then its core, and a hierarchy its nodes depth first. A component that adds nothing may be
        left out.
        """
        return self._fitted.nodes()

    @property
    def einsum(self) -> str:
        """The subscripts for `numpy.einsum(result.einsum, *result.factors)`."""
        return self._fitted.einsum()

    @property
    def patterns(self) -> Any:
        """A data frame with a row for each member of each pattern. Without pandas, it is a record array.

        Its columns are `pattern`, `mode`, `label`, and `position`, which counts from 0. Where the data has no labels,
        those count from 1, as on the cards.
        """
        sides = self._fitted.sides()
        sizes = [len(labels) for *_, labels in sides]
        return _table(
            pattern=np.repeat(np.array([side[0] for side in sides], int), sizes),
            mode=np.repeat(np.array([side[1] for side in sides], object), sizes),
            label=np.array([label for *_, labels in sides for label in labels], object),
            position=np.concatenate([np.empty(0, int), *(side[2].astype(int) for side in sides)]),
        )

    @property
    def cards(self) -> Any:
        """As `patterns`, with a row for each: its `pattern` number, `name` and `heading`.

        A group also has its `lift` over what the totals predict, and the share of resamples in which it `came_back`.
        """
        cards = self._fitted.overview(self._data)[1]
        columns = {"pattern": int, "name": object, "heading": object, "lift": float, "came_back": float}
        return _table(
            **{name: np.array([card[at] for card in cards], kind) for at, (name, kind) in enumerate(columns.items())}
        )

    @property
    def document(self) -> dict[str, Any]:
        """The result document, as `save` writes it."""
        return dict(json.loads(self._fitted.to_json()))

    def reconstruct(self) -> NDArray[np.bool_]:
        """The network multiplied out."""
        return self._fitted.reconstruct()

    def transform(self, rows: Any, **reading: Unpack[Reading]) -> NDArray[np.bool_]:
        """Row by pattern: the patterns that new rows join. Their columns are matched by label."""
        return self._fitted.transform(self._read(rows, reading))

    def scores(self, data: Any, **reading: Unpack[Reading]) -> NDArray[np.float32]:
        """For each cell of the data that was decomposed, a missing one too, the chance that it is a one."""
        return self._fitted.scores(self._read(data, reading))

    def qubos(self, data: Any = None, **reading: Unpack[Reading]) -> list[Any]:
        """As `boolweave.qubos`, for the last mode's node. A result that was loaded needs its data again."""
        return _ocean.models(self._fitted.qubos(self._data if data is None else self._read(data, reading)))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the result document, which the page and the command line open. It holds labels, and no cells."""
        Path(path).write_bytes(self._fitted.to_json().encode())

    def _read(self, data: Any, reading: Reading) -> _engine.Data:
        return _data.read(data, spelled(reading, READING)[0], like=self._fitted)

    def __repr__(self) -> str:
        return f"<boolweave.Result: {self._fitted.structure()}; errors: {self.errors:,}>"

    def _repr_html_(self) -> str:
        return self._fitted.html(self._data)

    def __reduce__(self) -> tuple[type[Result], tuple[_engine.Fitted]]:
        return Result, (self._fitted,)


def load(path: str | os.PathLike[str]) -> Result:
    """Reads a result that Python, the page or the command line saved, in any release."""
    return Result(_engine.Fitted(_data.file_bytes(path)))


def _table(**columns: NDArray[Any]) -> Any:
    if importlib.util.find_spec("pandas") is None:
        return np.rec.fromarrays([*columns.values()], dtype=[(name, column.dtype) for name, column in columns.items()])
    import pandas

    return pandas.DataFrame(columns)
