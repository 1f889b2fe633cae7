import doctest
import re
import runpy

import matplotlib
import pytest
from conftest import ROOT

import boolweave


@pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")
@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_run(page, tmp_path, monkeypatch):
    matplotlib.use("agg")
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    assert examples
    (tmp_path / "examples.py").write_text("\n".join(examples))
    runpy.run_path("examples.py")


def test_the_docstring_is_true():
    assert doctest.testmod(boolweave) == (0, 3)
