import os
import pickle
import re
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, planted

import boolweave
from boolweave import BoolweaveWarning, decompose


@pytest.mark.parametrize(
    ("line", "options"),
    [
        ("", {}),
        ("--network tt --rank 2,3,2 --seed 5", {"network": "tt", "rank": [2, 3, 2], "seed": np.int64(5)}),
        ("--network ht --rank 2 --weight 2.5", {"network": "ht", "rank": 2, "weight": 2.5, "threads": 1}),
        ("--rank exact --most-per-row 30", {"rank": "exact", "most_per_row": 30}),
        ("--network cp --rank 3 --no-false-ones", {"network": "cp", "rank": 3, "no_false_ones": True}),
        ("--shape 30,28 --rank 3 --apart 1,2", {"shape": (30, 28), "rank": 3, "apart": (1, 2)}),
        (
            "--network tucker --rank 2 --strategy paper --solver sa --packed --start-densities 0.2,0.3",
            {
                "network": "tucker",
                "rank": 2,
                "strategy": "paper",
                "solver": "sa",
                "packed": True,
                "start_densities": (0.2, 0.3),
            },
        ),
    ],
)
def test_a_seed_gives_the_command_lines_bits(command, tensor, line, options):
    np.save("x.npy", tensor)
    expected, result = command(f"decompose x.npy --effort 0.1 {line}"), decompose(tensor, effort=0.1, **options)
    assert [result.document[key] for key in ("network", "request")] == [expected["network"], expected["request"]]
    assert np.array_equal(np.einsum(result.einsum, *result.factors), result.reconstruct())
    assert (result.reconstruct().ravel() != tensor.ravel()).sum() == result.errors


def test_each_option_of_the_command_line_is_a_keyword():
    text = subprocess.check_output([ROOT / "target/release/boolweave", "decompose", "--help"], text=True)
    flags = {flag.replace("-", "_") for flag in re.findall(r"^ +--([a-z-]+)", text, re.MULTILINE)}
    keywords = {*boolweave._options.Options.__annotations__, "solver", "start", "title", "threads"}
    assert flags ^ keywords == {"out", "estimate", "dwave_solver"}


@pytest.mark.parametrize(
    ("options", "error", "cause"),
    [
        ({"rnak": 2}, TypeError, "did you mean 'rank'"),
        ({"rank": object()}, TypeError, "rank cannot be"),
        ({"rank": 2.5}, ValueError, "rank"),
        ({"rank": 0}, ValueError, "from 1"),
        ({"rank": [2, 2], "network": "tt"}, ValueError, "1 bond"),
        ({"network": "ring"}, ValueError, "one of .*tucker"),
        ({"seed": -1}, ValueError, "seed"),
        ({"effort": np.nan}, ValueError, "effort"),
        ({"threads": 0}, ValueError, "threads"),
        ({"threshold": "high"}, ValueError, "threshold"),
        ({"solver": "dwave"}, ValueError, "DWaveSampler"),
        ({"solver": 3}, TypeError, "dimod sampler"),
        ({"problems_per_call": 3}, ValueError, "dimod sampler"),
        ({"start": 3}, TypeError, "start"),
        ({"keep": 1}, ValueError, "start"),
        ({"start_densities": (0.9, 0.1)}, ValueError, "lower first"),
        ({"progress": "yes"}, TypeError, "progress"),
    ],
)
def test_a_bad_option_is_refused_with_its_cause(matrix, options, error, cause):
    with pytest.raises(error, match=cause):
        decompose(matrix, **options)


@pytest.mark.parametrize("seed", range(4))
def test_component_p_is_pattern_p(seed):
    result = decompose(planted("ir,rj->ij", (30, 3), (3, 20), seed=seed), network="matrix", rank=3)
    members = result.patterns.groupby(["pattern", "mode"]).position.agg(list)
    rows, columns = result.factors
    assert [members[p + 1].tolist() for p in range(3)] == [
        [np.flatnonzero(rows[:, p]).tolist(), np.flatnonzero(columns[p]).tolist()] for p in range(3)
    ]


def test_groups_say_how_sure_they_are_and_noise_has_none():
    random = np.random.default_rng(0)
    noise = random.random((400, 40)) < 0.1
    nothing = decompose(noise)
    assert (len(nothing.patterns), len(nothing.cards)) == (0, 0)
    noise[:60, :5] = True
    result = decompose(noise, aim="groups")
    assert result.cards.lift[0] > 2
    assert result.cards.came_back[0] == 1
    assert "beat" in result.verdict
    assert all(part in result._repr_html_() for part in ('class="verdict"', "<svg", "<article"))


def test_a_result_is_saved_pickled_and_gone_on_from(command, matrix):
    result = decompose(matrix, network="matrix", rank=3, seed=4, title="Première")
    result.save("r.json")
    np.save("x.npy", matrix)
    for copy in (boolweave.load("r.json"), pickle.loads(pickle.dumps(result))):
        assert copy.document == result.document
        assert "<article" in copy._repr_html_()
    expected = command("decompose x.npy --start r.json --keep 2")["network"]
    for start in (result, "r.json"):
        assert decompose(matrix, start=start, keep=[2]).document["network"] == expected
    assert np.array_equal(decompose(matrix, start=result.patterns, keep="all", rank=3).factors[1], result.factors[1])
    Path("r.json").write_text("{")
    with pytest.raises(ValueError, match="JSON|result"):
        boolweave.load("r.json")


def test_scores_fill_in_missing_cells():
    cells = planted("ir,rj->ij", (60, 2), (2, 30))
    hidden = np.random.default_rng(0).random(cells.shape) < 0.1
    holes = np.where(hidden, np.nan, cells)
    scores = decompose(holes, network="matrix", rank=2).scores(holes)
    assert ((scores > 0.5) == cells)[hidden].mean() > 0.95


def test_another_thread_runs_meanwhile_and_ctrl_c_keeps_the_best_so_far(matrix):
    # A shell's background job starts out deaf to it.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    under_way = threading.Event()
    threading.Thread(target=lambda: under_way.wait(60) and os.kill(os.getpid(), signal.SIGINT), daemon=True).start()

    def hear(progress):
        if progress.errors is not None and progress.errors < matrix.sum():
            under_way.set()

    with pytest.warns(BoolweaveWarning, match="Interrupted"):
        result = decompose(matrix, network="matrix", rank=3, time_limit=60, progress=hear)
    assert result.ending == "cancelled"
    assert (result.reconstruct() != matrix).sum() == result.errors < matrix.sum()


def test_progress_shows_only_if_somebody_is_watching(matrix, capsys):
    decompose(matrix, rank=2)
    assert capsys.readouterr() == ("", "")
    decompose(matrix, network="matrix", rank=2, progress=True)
    assert re.search(r"\d+%.*errors: \d+", capsys.readouterr().err)
    with pytest.raises(ZeroDivisionError):
        decompose(matrix, rank=2, progress=lambda _: 1 / 0)


def test_it_needs_only_numpy():
    script = """
import sys
sys.modules.update(dict.fromkeys(["pandas", "scipy", "sklearn", "dimod", "typing_extensions"]))
import boolweave, boolweave.pyqbtns
result = boolweave.decompose([[1, 1], [0, 0]], network="matrix", rank=1)
print(result.patterns["position"].tolist(), len(result.cards), len(result._repr_html_()) > 0)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[0, 0, 1] 1 True\n"
