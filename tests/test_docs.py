import re
import shlex
import shutil
import subprocess
import sys

import pytest

import wildfire_engine
from wildfire_engine.base.folders import ASSETS, SITE

PAGES = [SITE / "README.md", SITE / "CONTRIBUTING.md", *sorted((SITE / "docs").glob("*.md"))]


def examples(page, language):
    text = (SITE / "docs" / page).read_text(encoding="utf-8")
    return "".join(re.findall(rf"```{language}\n(.*?)```", text, re.S))


@pytest.mark.parametrize("line", examples("commands.md", "sh").splitlines())
def test_a_command_runs(line, data_dir, tmp_path):
    shutil.copytree(ASSETS, tmp_path / "assets")
    command = [sys.executable, "-m", "wildfire_engine", *shlex.split(line)[1:]]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    assert done.stdout


def test_the_python_examples_run(data_dir, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(examples("python.md", "python"), made := {"__name__": "notebook"})
    assert len(made["risk"]) == len(made["drier"]) == len(made["other"]) == 36 * 365
    assert made["board"]["model"].iloc[-1] == "linear"
    assert made["sets"]["prediction_set"].str.contains("D+", regex=False).any()
    assert made["learnt"]["beta"] == 0.76
    assert made["cells"]["rate"].sum() == pytest.approx(made["risk"]["rate"].sum(), rel=1e-4)
    assert set(made["mine"]["model"]) == {"DryAir", "calibrated", "climatology"}
    assert {path.name for path in tmp_path.iterdir()} == {"risk.html", "expected.gpkg"}


def test_the_worked_examples_code_prints_its_rate(data_dir, capsys):
    exec(examples("example.md", "python"), {})
    assert re.search(r"2019-10-27 +529 .* 0\.23[78]", capsys.readouterr().out)


def test_the_readmes_headline_figures_are_the_scoreboards(california):
    readme = PAGES[0].read_text(encoding="utf-8").replace("−", "-")
    rows = re.findall(r"\| ([+-][\d.]+) \| ([\d.]+) \| (\d+)% \|", readme)
    models = ["calibrated", "gradient-boosting", "climatology", "linear"]
    board = wildfire_engine.evaluate(california, models).set_index("model").loc[models]
    # A little over half the last digit, since another processor may round the other way.
    for (bits, auc, top), scored in zip(rows, board.itertuples(), strict=True):
        assert float(bits) == pytest.approx(scored.bits_per_fire, abs=0.007)
        assert float(auc) == pytest.approx(scored.auc, abs=0.0007)
        assert int(top) == pytest.approx(100 * scored.top_5_percent, abs=0.7)


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), (page.name, target)


def test_the_readme_and_the_sites_menu_list_every_page():
    pages = {page.name for page in (SITE / "docs").glob("*.md")}
    menu = re.findall(r"([\w-]+\.md)", (SITE / "mkdocs.yml").read_text(encoding="utf-8"))
    readme = re.findall(r"\(docs/([\w-]+\.md)", PAGES[0].read_text(encoding="utf-8"))
    assert set(menu) == pages
    assert set(readme) == pages - {"index.md", "api.md"}  # those two are for the built site


def test_the_api_reference_lists_every_public_name():
    reference = (SITE / "docs" / "api.md").read_text(encoding="utf-8")
    listed = re.findall(r"^::: wildfire_engine\.(\w+)$", reference, re.M)
    assert sorted([*listed, "__version__"]) == sorted(wildfire_engine.__all__)


def test_the_citation_is_of_this_version():
    citation = (SITE / "CITATION.cff").read_text(encoding="utf-8")
    assert re.search(r"^version: (.*)$", citation, re.M)[1] == wildfire_engine.__version__
