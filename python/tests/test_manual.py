"""The manual's Python, its LaTeX, and the notebook."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import jupytext
import nbclient
import nbformat
import pytest

PROJECT = Path(__file__).parents[2]
TUTORIAL = PROJECT / "docs" / "tutorial.md"


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def compile_the_document_of(page):
    Path("paper.tex").write_text("".join(blocks(page, "tex")))
    log = subprocess.check_output(["pdflatex", "-interaction=nonstopmode", "paper.tex"], text=True, errors="replace")
    assert "Output written" in log and "Overfull \\hbox" not in log


PAGES = [page for page in [PROJECT / "README.md", *sorted(PROJECT.glob("docs/*.md"))] if blocks(page, "python")]


@pytest.mark.parametrize("page", [page for page in PAGES if page != TUTORIAL], ids=lambda page: page.name)
def test_the_examples_run(page):
    shutil.copytree(PROJECT / "examples", "examples", ignore=shutil.ignore_patterns("target"))
    Path("page.py").write_text("".join(blocks(page, "python")))
    subprocess.run([sys.executable, "page.py"], check=True)
    if blocks(page, "tex"):
        compile_the_document_of(page)


def test_the_notebook_is_the_tutorial():
    stored, made = nbformat.read(TUTORIAL.with_suffix(".ipynb"), 4), jupytext.read(TUTORIAL)
    advice = "run: jupytext --to ipynb --set-kernel python3 docs/tutorial.md"
    assert [cell.source for cell in stored.cells] == [cell.source for cell in made.cells], advice


def test_the_notebook_runs_and_its_document_compiles():
    notebook = nbclient.execute(nbformat.read(TUTORIAL.with_suffix(".ipynb"), 4), cwd=".", timeout=300)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("<img" in output.get("data", {}).get("text/html", "") for output in outputs) >= 3
    compile_the_document_of(TUTORIAL)


def test_the_links_lead_somewhere():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
        return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]

    for page in [PROJECT / "README.md", *PROJECT.glob("docs/*.md")]:
        for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / file if file else page
            assert target.exists() and (not anchor or anchor in anchors(target)), f"{page.name}: {file}#{anchor}"
