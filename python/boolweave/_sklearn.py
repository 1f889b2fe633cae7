"""The engine as a scikit-learn transformer."""

from __future__ import annotations

import numbers
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ._decompose import decompose

try:
    from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
    from sklearn.utils.validation import check_array, check_is_fitted, check_random_state, validate_data
except ImportError as lack:
    raise ImportError("BooleanFactorization needs scikit-learn 1.6 or later") from lack


class BooleanFactorization(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Writes a matrix as the Boolean product of `transform(X)` and `components_`.

    Parameters
    ----------
    n_components
        The rank. With `None`, the shortest description chooses it. Components that are not needed stay empty.
    threshold
        Numbers above it are ones. With `None`, the data must be 0 and 1. NaN is a missing cell.
    random_state
        The seed.
    aim
        `"rebuild"` for the fewest errors, or `"groups"` for the patterns that beat chance.
    weight
        What a missed one costs, where a false one costs 1. The default is 1 at a given rank, and else automatic.
    effort
        How long to go on without a gain, as a multiple of the default.
    n_jobs
        The threads. `None` and -1 are all cores. The result is the same for any number.

    Attributes
    ----------
    components_
        Component by feature.
    n_components_
        At least 1, even if nothing was found.
    reconstruction_err_
        The wrong cells of the training data.
    result_
        The whole `Result`.
    """

    def __init__(
        self,
        n_components: int | None = None,
        threshold: float | None = None,
        random_state: int | np.random.RandomState | None = 0,
        *,
        aim: Literal["rebuild", "groups"] = "rebuild",
        weight: float | Literal["auto"] | None = None,
        effort: float = 1.0,
        n_jobs: int | None = None,
    ) -> None:
        self.n_components = n_components
        self.threshold = threshold
        self.random_state = random_state
        self.aim = aim
        self.weight = weight
        self.effort = effort
        self.n_jobs = n_jobs

    def fit(self, X: Any, y: object = None) -> BooleanFactorization:
        """Finds the components. `y` is not used."""
        seed: Any = self.random_state
        result = decompose(
            self._checked(X, reset=True),
            network="matrix",
            rank=self.n_components,
            threshold=self.threshold,
            seed=int(seed) if isinstance(seed, numbers.Integral) else check_random_state(seed).randint(2**31 - 1),
            aim=self.aim,
            weight=self.weight,
            effort=self.effort,
            threads=None if self.n_jobs == -1 else self.n_jobs,
            progress=False,
        )
        found = result.factors[1]
        self.n_components_ = self._n_features_out = self.n_components or len(found)
        self.components_ = np.pad(found, [(0, self.n_components_ - len(found)), (0, 0)])
        self.result_, self.reconstruction_err_ = result, result.errors
        # The fit stands, but a grid search must not go on to the next.
        if result.ending == "cancelled":
            raise KeyboardInterrupt
        return self

    def transform(self, X: Any) -> NDArray[np.bool_]:
        """Sample by component: those that rebuild each sample best."""
        check_is_fitted(self)
        joined = self.result_.transform(self._checked(X, reset=False), threshold=self.threshold)
        return np.pad(joined, [(0, 0), (0, self.n_components_ - joined.shape[1])])

    def inverse_transform(self, X: Any) -> NDArray[np.bool_]:
        """The Boolean product with `components_`."""
        check_is_fitted(self)
        return np.asarray(check_array(X, dtype=np.float32) @ self.components_ > 0)

    def score(self, X: Any, y: object = None) -> float:
        """The share of the known cells that are rebuilt. More components nearly always raise it, on new samples too."""
        joined, cells = np.asarray(self.transform(X)), self._checked(X, reset=False)
        right = known = 0
        for rows in np.array_split(
            np.arange(len(joined)), min(1 + cells.shape[0] * cells.shape[1] // 2**22, len(joined))
        ):
            part = cells[rows] if isinstance(cells, np.ndarray) else cells[rows].toarray()
            ones = part > self.threshold if self.threshold is not None else (part != 0) & (part != -1)
            is_known = ~np.isnan(part)
            right += int(((ones == self.inverse_transform(joined[rows])) & is_known).sum())
            known += int(is_known.sum())
        return right / known

    def _checked(self, X: Any, reset: bool) -> Any:
        if np.ma.is_masked(X):
            X = X.astype(float).filled(np.nan)
        return validate_data(self, X, reset=reset, accept_sparse=["csr", "csc"], ensure_all_finite="allow-nan")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = tags.input_tags.allow_nan = True
        tags.transformer_tags.preserves_dtype = []
        return tags
