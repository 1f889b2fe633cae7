"""Boolean matrix and tensor factorization, with any annealer or none.

>>> import boolweave
>>> result = boolweave.decompose([[1, 1, 0], [1, 1, 1], [0, 0, 1]], network="matrix", rank=2)
>>> result.errors
0

`BooleanFactorization` is a scikit-learn transformer, and `boolweave.pyqbtns` has the class of the paper's own package.
"""

from typing import TYPE_CHECKING

from . import _engine
from ._decompose import decompose, qubos
from ._messages import BoolweaveWarning
from ._progress import Progress
from ._result import Result, load

__all__ = ["BoolweaveWarning", "Progress", "Result", "decompose", "load", "qubos"]
__version__: str = _engine.VERSION

if TYPE_CHECKING:
    from ._sklearn import BooleanFactorization as BooleanFactorization
else:

    def __getattr__(name: str) -> type:
        """scikit-learn is optional, and takes a second to import."""
        if name != "BooleanFactorization":
            raise AttributeError(f"module 'boolweave' has no attribute {name!r}")
        from ._sklearn import BooleanFactorization

        return BooleanFactorization
