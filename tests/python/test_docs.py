"""The code in the docs runs, and their links lead somewhere. tests/blender runs the blocks that import bpy."""

import re
import shutil

import pytest
import schema
from everyday import ROOT, SCHEMA, run, run_python
from texture_measures import SAMPLES

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    found = re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)
    return [block for block in found if "bpy" not in block]


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(SAMPLES, tmp_path / "samples")


@pages_with("python")
def test_python_blocks(page, folder):
    run_python("\n".join(blocks(page, "python")), folder=folder)


@pages_with("c")
def test_c_blocks(page, folder, compile_c):
    for block in blocks(page, "c"):
        (folder / "block.c").write_text(block)
        run([compile_c(folder / "block.c")], folder)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_make_targets_exist(page):
    links = re.findall(r"\]\((?!\w+:)([^)#]+)", page.read_text())
    assert [link for link in links if not (page.parent / link).exists()] == []
    targets = re.findall(r"^([a-z-]+):", (ROOT / "Makefile").read_text(), re.MULTILINE)
    assert set(re.findall(r"(?:`|^ *)make ([a-z-]+)(?=[`\n]| +[A-Z#])", page.read_text(), re.MULTILINE)) <= set(targets)


def test_the_reference_page_is_current():
    assert schema.PAGE.read_text(encoding="utf-8") == schema.reference_page(SCHEMA), "Run `make schema`."
