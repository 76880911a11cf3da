"""The examples of the README and the docs.

A `pycon` block is a doctest. A `console` block has commands after `$ `, each followed by its output in any order. In an `sh`
block, the commands that run polyenum on one line must succeed.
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


def run(command, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-c", command],
        cwd=folder,
        env=os.environ | {"PATH": path},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, f"{command}: {done.stderr}"
    return done.stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_examples(page, tmp_path):
    for name in ("benches", "crates"):
        (tmp_path / name).symlink_to(ROOT / name)
    (tmp_path / "target").mkdir()
    for session in blocks(page, "console"):
        for step in ("\n" + session).split("\n$ ")[1:]:
            command, *expected = step.splitlines()
            assert sorted(run(command, tmp_path).splitlines()) == sorted(expected), command
    for line in "".join(blocks(page, "sh")).splitlines():
        if re.match(r"((printf|echo) .*\| )?polyenum ", line) and not line.endswith("\\"):
            run(line, tmp_path)
    examples = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page.name, str(page), 0
    )
    assert doctest.DocTestRunner().run(examples).failed == 0
