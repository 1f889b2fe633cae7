import pickle

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from conftest import planted
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import parametrize_with_checks

from boolweave import BooleanFactorization


@parametrize_with_checks([BooleanFactorization(threshold=0.5, effort=0.05), BooleanFactorization(2, 0.5, effort=0.05)])
def test_it_is_an_estimator(estimator, check):
    check(estimator)


@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.csr_array, pd.DataFrame])
def test_its_two_factors_give_its_errors(matrix, form):
    model = BooleanFactorization(3)
    joined = model.fit_transform(form(matrix))
    assert ((joined @ model.components_) != matrix).sum() == model.reconstruction_err_
    assert np.array_equal(model.inverse_transform(joined), model.result_.reconstruct())
    assert model.score(form(matrix)) == pytest.approx(1 - model.reconstruction_err_ / matrix.size)
    assert np.array_equal(pickle.loads(pickle.dumps(model)).transform(form(matrix)), joined)


def test_it_has_as_many_components_as_were_asked_for(matrix):
    assert BooleanFactorization().fit(matrix).n_components_ == 3
    assert BooleanFactorization(5).fit_transform(np.ones((4, 3))).shape == (4, 5)
    assert BooleanFactorization(aim="groups").fit_transform(np.zeros((4, 3))).shape == (4, 1)


def test_a_grid_search_over_a_pipeline_finds_the_planted_rank():
    cells = planted("ir,rj->ij", (120, 3), (3, 30), noise=0.02)
    labels = planted("ir->ir", (120, 3)).sum(1) >= 2
    pipeline = make_pipeline(BooleanFactorization(effort=0.1), LogisticRegression(C=100))
    search = GridSearchCV(pipeline, {"booleanfactorization__n_components": [1, 3]}, cv=3, n_jobs=2).fit(cells, labels)
    assert search.best_estimator_[0].n_components == 3
    assert search.best_score_ > 0.95
