"""Runs the manual's `console` and `python` blocks, page by page, and checks its links."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.scans import command

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(console|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if BLOCK.search(page.read_text())], ids=lambda page: page.name)
def test_examples_run_and_print_what_the_page_shows(page, tmp_path):
    for folder in ("fixtures", "examples"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    for kind, block in BLOCK.findall(page.read_text()):
        if kind == "python":
            run = subprocess.run([sys.executable, "-c", block], cwd=tmp_path, capture_output=True, text=True)
            assert run.returncode == 0, run.stderr
            continue
        for example in re.split(r"^\$ ", block.replace("\\\n", " "), flags=re.MULTILINE)[1:]:
            line, *shown = example.splitlines()
            program, *words = shlex.split(line)
            assert program == "spectrum-checker"
            run = command(*words, cwd=tmp_path)
            assert run.returncode in (0, 1, 3), run.stderr
            printed = " ".join(run.stdout.split())
            assert [text for text in shown if text.strip() != "..." and " ".join(text.split()) not in printed] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_readme_links_every_page():
    linked = set(re.findall(r"\]\(docs/([\w-]+\.md)", PAGES[0].read_text()))
    assert linked == {page.name for page in PAGES[1:]}


def test_the_tutorial_shows_the_files_that_it_uses():
    files = "".join(path.read_text() for path in sorted((ROOT / "fixtures/tutorial").iterdir()))
    shown = re.findall(r"^```text\n(.*?)^```", (ROOT / "docs/tutorial.md").read_text(), re.MULTILINE | re.DOTALL)
    assert [block in files for block in shown] == [True] * 3
