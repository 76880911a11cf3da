"""The examples of the README and the docs.

A `pycon` block is a doctest. A `console` block has commands after `$ `, each followed by its output, which may be in
any order only where the command promises none. In an `sh` block, the commands that run polyenum on one line must
succeed, and print or write something.
"""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
PAGES = [ROOT / "README.md", ROOT / "crates/poly-python/README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL
    )


def transcript(page):
    """Each command of the `console` blocks, with the lines of its output."""
    steps = (step for block in blocks(page, "console") for step in ("\n" + block).split("\n$ ")[1:])
    return [(command, output) for command, *output in map(str.splitlines, steps)]


def commands(page):
    lines = "".join(blocks(page, "sh")).splitlines()
    return [line for line in lines if re.match(r"((printf|echo) .*\| )?polyenum .*[^\\]$", line)]


def pages_with(examples):
    pages = [page for page in PAGES if examples(page)]
    assert pages, "no page has an example of this kind"
    return pytest.mark.parametrize("page", pages, ids=lambda page: str(page.relative_to(ROOT)))


def run(command, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-o", "pipefail", "-c", command],
        cwd=folder,
        env=os.environ | {"PATH": path},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, f"{command}: {done.stderr}"
    return done.stdout


def test_no_example_is_passed_over():
    for page in PAGES:
        text = page.read_text(encoding="utf-8")
        assert len(re.findall(r"^\s*\$ ", text, re.MULTILINE)) == len(transcript(page)), page
        assert text.count(">>> ") == "".join(blocks(page, "pycon")).count(">>> "), page


@pages_with(lambda page: transcript(page) or commands(page))
def test_commands(page, tmp_path):
    for name in ("benches", "crates"):
        (tmp_path / name).symlink_to(ROOT / name)
    (tmp_path / "target").mkdir()
    for command, expected in transcript(page):
        found = run(command, tmp_path).splitlines()
        if re.search(r"polyenum (list|sample) ", command) and "--order" not in command:
            found, expected = sorted(found), sorted(expected)
        assert found == expected, command
    for command in commands(page):
        output = run(command, tmp_path)
        if file := re.search(r" -o (\S+)", command):
            output = (tmp_path / file[1]).read_bytes()
        assert output, command


@pages_with(lambda page: blocks(page, "pycon"))
def test_python(page):
    text = "\n".join(blocks(page, "pycon"))
    results = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    )
    assert (results.failed, results.attempted) == (0, text.count(">>> "))


def test_the_rust_examples_are_those_that_are_compiled():
    sources = ["poly-enum/src/method/example.rs", "poly-problems/src/problem/example.rs"]
    for block, source in zip(blocks(ROOT / "docs/architecture.md", "rust"), sources, strict=True):
        assert block in (ROOT / "crates" / source).read_text(encoding="utf-8"), source


def test_links_lead_to_files_and_headings():
    for page in [*PAGES, *(ROOT / "docs/benchmarks").glob("*.md")]:
        text = re.sub(r"```.*?```|`[^`\n]*`", "code", page.read_text(encoding="utf-8"), flags=re.DOTALL)
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
            target = page.parent / path if path else page
            assert target.exists(), (page, path)
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
                anchors = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
                assert anchor in anchors, (page, path, anchor)
