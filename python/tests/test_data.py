import tracemalloc

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import sparse

import boolweave
from boolweave import BoolweaveWarning, decompose


def digest(source, **options):
    """Differs if any cell does."""
    document = decompose(source, network="cp", rank=2, effort=0.01, **options).document
    return document["network"], document["fit"], document["input"]["known"]


def strided(cells):
    return np.repeat(cells, 2, axis=0)[::-1][::-2]


def in_blocks(cells):
    return pd.concat([pd.DataFrame(cells[:, :5]), pd.DataFrame(cells[:, 5:])], axis=1, ignore_index=True)


FORMS = [
    *[
        lambda cells, kind=kind: cells.astype(kind)
        for kind in ["u1", "i1", "i2", "i4", "i8", "f2", "f4", "f8", ">f8", "g", "O"]
    ],
    *[
        lambda cells, form=form: scipy.sparse.csr_array(cells).asformat(form)
        for form in ["csr", "csc", "coo", "lil", "dok"]
    ],
    np.asfortranarray,
    np.ndarray.tolist,
    np.ma.array,
    strided,
    lambda cells: strided(cells.T).T,
    lambda cells: scipy.sparse.csc_matrix(cells * 1.0),
    lambda cells: scipy.sparse.csc_matrix(cells).todense(),
    sparse.COO.from_numpy,
    sparse.GCXS.from_numpy,
    pd.DataFrame,
    in_blocks,
    lambda cells: pd.DataFrame(cells).astype({0: float, 1: "boolean", 2: "Int8"}),
    lambda cells: pd.DataFrame(cells).astype(pd.SparseDtype(bool, False)),
]


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_result(form, monkeypatch):
    # Pieces that end within a word, a row and a run of empty rows.
    monkeypatch.setattr(boolweave._data, "_PIECE", 150)
    cells = np.random.default_rng(0).random((70, 23)) < 0.3
    cells[20:24] = False
    assert digest(form(cells)) == digest(cells)


def test_nan_a_mask_and_none_are_missing(tensor):
    hidden = np.random.default_rng(1).random(tensor.shape) < 0.2
    holes = np.where(hidden, np.nan, tensor)
    expected = digest(holes)
    assert expected[2] == (~hidden).sum()
    forms = [np.ma.array(np.where(hidden, 7, tensor), mask=hidden), np.where(hidden, None, tensor), holes.astype("f4")]
    forms += [
        sparse.COO.from_numpy(holes),
        np.asfortranarray(holes),
        np.ma.array(np.asfortranarray(tensor), mask=hidden),
    ]
    assert [digest(form) for form in forms] == [expected] * len(forms)
    assert digest(np.where(hidden, -99, tensor), missing=[-99]) == expected
    flat = holes.reshape(30, -1)
    assert digest(pd.DataFrame(flat).astype("boolean")) == digest(flat)


def test_numbers_need_a_threshold():
    counts = np.random.default_rng(0).poisson(1, (40, 9))
    with pytest.raises(ValueError, match=r"numbers other than 0 and 1.*threshold=0\]"):
        decompose(counts)
    assert digest(counts, threshold=1) == digest(counts > 1) == digest(scipy.sparse.csr_array(counts), threshold=1)
    with pytest.warns(BoolweaveWarning, match="read as 1") as caught:
        assert digest(scipy.sparse.csr_array(counts)) == digest(counts > 0)
    assert caught[0].filename == __file__
    with pytest.raises(ValueError, match=r"first at \[1, 2\]"):
        decompose(np.asfortranarray([[0, 1, 0], [0, 0, 5]]))


def test_a_sparse_array_is_never_made_dense():
    block = np.indices((4, 5, 6)).reshape(3, -1) * 1000
    result = decompose(sparse.COO(block, True, shape=(10**5,) * 3), network="cp", rank=1)
    assert result.errors == 0
    assert result.patterns.position.tolist()[:4] == [0, 1000, 2000, 3000]
    with pytest.raises(ValueError, match="2 billion"):
        result.reconstruct()


@pytest.mark.parametrize(
    "form", [np.asarray, np.transpose, lambda cells: cells[::2], np.ma.masked_invalid, pd.DataFrame, in_blocks]
)
def test_numpy_allocates_no_copy(form):
    cells = np.zeros((4000, 2000))
    cells[0, 0] = np.nan
    source = form(cells)
    tracemalloc.start()
    decompose(source, network="matrix", rank=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < cells.size / 2


def test_a_frame_keeps_its_labels_and_is_matched_by_them():
    rows = pd.Index(["Ana", "Bo", "Cy"], name="guest")
    frame = pd.DataFrame({"tea": [1, 1, 0], "<b>milk": [1, 1, 0], "beer": [0, 0, 1]}, rows)
    result = decompose(frame, network="matrix", rank=2)
    assert result.patterns.values.tolist()[:4] == [
        [1, "guest", "Ana", 0],
        [1, "guest", "Bo", 1],
        [1, "column", "tea", 0],
        [1, "column", "<b>milk", 1],
    ]
    assert result.transform(frame.iloc[::-1, ::-1]).tolist() == [[False, True], [True, False], [True, False]]
    assert "&lt;b&gt;milk" in result._repr_html_()
    assert "<b>milk" not in result._repr_html_()


@pytest.mark.filterwarnings("ignore::boolweave.BoolweaveWarning")
def test_a_frame_with_text_is_read_as_its_file_would_be(tmp_path):
    log = pd.DataFrame(
        [(f"u{user}", f"p{user % 2}{nth}") for user in range(12) for nth in range(3)], columns=["user", "right"]
    )
    log.to_csv(tmp_path / "log.csv", index=False)
    assert digest(log) == digest(tmp_path / "log.csv") == digest(str(tmp_path / "log.csv"))
    assert digest(log.groupby("user", sort=False).agg(list))[1:] == digest(log)[1:]
    assert digest(log.apply(lambda column: column.factorize()[0]), layout="long")[1] == digest(log)[1]
    (tmp_path / "parts").mkdir()
    log[:18].to_parquet(tmp_path / "parts/a.parquet", index=False)
    log[18:].to_parquet(tmp_path / "parts/b.parquet", index=False)
    assert digest(tmp_path / "parts") == digest(log)


@pytest.mark.parametrize(
    ("source", "error", "cause"),
    [
        (None, TypeError, "not NoneType"),
        ({"a": 1}, TypeError, "not dict"),
        (np.array([["a", "b"]]), TypeError, "<U1"),
        (np.array([[{}, 1]]), TypeError, "real numbers"),
        (np.ones((2, 2), complex), TypeError, "complex"),
        (scipy.sparse.eye_array(2) * 1j, TypeError, "complex"),
        ([[1, 0], [1]], ValueError, "inhomogeneous"),
        (1, ValueError, "single number"),
        ([1, 0], ValueError, "1 dimension"),
        (np.ones((0, 3)), ValueError, "empty"),
        (pd.DataFrame(), ValueError, "empty"),
        (np.full((2, 2), np.nan), ValueError, "every cell is missing"),
        ([[0, np.inf]], ValueError, "other than 0 and 1"),
        (np.broadcast_to(True, (10**5, 10**5)), ValueError, "2 billion"),
        (sparse.ones((2, 2)), ValueError, "fill value"),
        ("no such file.csv", FileNotFoundError, "no such file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_data_is_refused_with_its_cause(source, error, cause):
    with pytest.raises(error, match=cause):
        decompose(source)
