"""The examples in the docstrings, in the manual and in examples/ do what they show."""

import subprocess
import sys
import tomllib
from itertools import chain
from pathlib import Path

import pytest

import polewright as pw
from installed import docstrings_hold, page_holds

ROOT = Path(__file__).parents[1]


def test_docstrings():
    assert docstrings_hold()


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *ROOT.glob("docs/*.md")], ids=lambda p: p.name
)
def test_pages(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # some write a file
    assert page_holds(page)


SCRIPTS = {
    "autopilot": ["41 of 41", "40 s  60.0 m/s  2."],
    "beam": ["searched", "damped: 0.0 mm"],
    "cart_pole": ["[-2+1j, -2-1j, -5, -6]"],
    "gain_range": ["0 < K < 15.6106 or 67.5126 < K < 163.557"],
    "gain_schedule": ["200 x 200 operating points"],
    "levitator": ["disk margin", "Wrote levitator.h"],
    "multi_input": ["SciPy", "gain_weight=0.5"],
    "nearly_uncontrollable": ["[ 3.13  1.   -3.13 -1.  ]"],
    "observer": ["The loop is stable: True"],
    "paper_tables": ["6.1288e-13", "0.002570", "-172800", "Frank, double", "Luenberger"],
}


@pytest.mark.parametrize(
    "name", sorted({p.stem for p in ROOT.glob("examples/*.py")} - {"paper_data"})
)
def test_the_examples_run_from_any_folder(name, tmp_path):
    command = [sys.executable, "-W", "error::UserWarning", ROOT / "examples" / f"{name}.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert all(words in done.stdout for words in SCRIPTS[name]), done.stdout


def test_the_pictures_can_be_drawn_again(tmp_path):
    subprocess.run([sys.executable, ROOT / "docs" / "draw.py", tmp_path], check=True)
    assert {p.name for p in tmp_path.iterdir()} == {p.name for p in ROOT.glob("docs/images/*")}


def test_every_classical_function_is_traced_to_its_paper():
    page = (ROOT / "docs" / "papers.md").read_text(encoding="utf-8")
    assert [
        name for name in pw.classical.__all__ if name.islower() and f"{name}`" not in page
    ] == []


def test_the_oldest_versions_tested_are_those_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    declared = chain(project["dependencies"], *project["optional-dependencies"].values())
    tested = (ROOT / "requirements" / "oldest.txt").read_text(encoding="utf-8")
    assert all(floor.replace(">=", "==") in tested for floor in declared if ">=" in floor)
