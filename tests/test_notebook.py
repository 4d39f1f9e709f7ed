"""The example notebook runs from top to bottom, with no real data."""

import os
import re
from pathlib import Path

import nbformat
from nbclient import NotebookClient

ROOT = Path(__file__).parents[1]
NOTEBOOK = ROOT / "examples" / "from_fires_to_a_map.ipynb"
PLOTLY = "application/vnd.plotly.v1+json"


def test_it_is_kept_without_outputs():
    for cell in nbformat.read(NOTEBOOK, as_version=4).cells:
        assert not cell.get("outputs")
        assert not cell.get("execution_count")


def test_it_goes_from_a_file_to_a_map_and_a_score(tmp_path, monkeypatch, empty_cache):
    monkeypatch.delenv("WILDFIRE_DATA_DIR", raising=False)
    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
    for folder in ("IPYTHONDIR", "JUPYTER_DATA_DIR"):  # where the user's own kernels would be found
        monkeypatch.setenv(folder, str(tmp_path / folder))
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    printed = "".join(output.get("text", "") for output in outputs)
    shown = [output["data"] for output in outputs if "data" in output]
    assert re.search(r"Calibrated Hawkes.* bits a fire", printed)
    assert "Warning" not in printed
    assert sum("<iframe" in data.get("text/html", "") for data in shown) == 1
    charts = [data[PLOTLY]["layout"] for data in shown if PLOTLY in data]
    assert [chart["annotations"][-1]["text"] for chart in charts] == ["Simulated data"] * 2
    assert "wildfireMap(" in (tmp_path / "simulated-risk.html").read_text(encoding="utf-8")
