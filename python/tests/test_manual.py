"""The manual's Python and R, and the notebook."""

import os
import re
import subprocess
import sys
from pathlib import Path

import nbclient
import nbformat
import pytest


def blocks(root, language):
    found = re.findall(f"```{language}\n(.*?)```", (root / "docs/programs.md").read_text(), re.DOTALL)
    assert found
    return "\n".join(found)


@pytest.mark.usefixtures("counts")
def test_the_python_runs_without_a_warning(root):
    names = {}
    exec(blocks(root, "python"), names)
    assert names["cost"].summary["year"] == 2098 and names["scheme"].run().years.actives[0] == 200


def test_the_r_recipe_gives_the_commands_figures_and_its_errors(root, command_line):
    ending = (
        'cat(sprintf("%.17g", cost$years$net_cost[8]), file = "cost")\nndcsim("run", "-", input = "x = ")'
    )
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    Path("recipe.R").write_text(blocks(root, "r") + ending)
    run = subprocess.run(
        ["Rscript", "recipe.R"], env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    expected = command_line("cost italy italy --set-reform scheme.contribution_rate.2030=0.34")["years"][7]
    assert float(Path("cost").read_text()) == pytest.approx(expected["net_cost"], rel=1e-14)
    assert expected["net_cost"] < 0 and "Error in ndcsim" in run.stderr


@pytest.mark.filterwarnings("ignore")
def test_the_notebook_runs_and_shows_verdicts_and_charts(root):
    notebook = nbformat.read(root / "examples/reform.ipynb", as_version=4)
    nbclient.execute(notebook)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    pages = [output.data["text/html"] for output in outputs if "data" in output]
    assert "Not self-financing" in pages[0] and sum("<img" in page for page in pages) == 3
