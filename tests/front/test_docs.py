"""Every example in the manual runs, and prints what the manual shows.

A page's blocks run in order, in a scratch folder that holds a copy of examples/. Its `python`
blocks share one namespace. In a `console` block each `$` line must exit with 0, or with N if it
ends in `# exits N`, and the lines under it must be in its output; `...` stands for anything.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from sandslash_compiler.frontend.parser import parse

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(python|console|pat)\n(.*?)^```", re.M | re.S)


def run_console(block):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for entry in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.M)[1:]:
        command, *shown = entry.splitlines()
        done = subprocess.run(
            ["bash", "-c", command],
            env={**os.environ, "PATH": path},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=300,
        )
        status = re.search(r"# exits (\d+)$", command)
        assert done.returncode == (int(status[1]) if status else 0), f"{command}\n{done.stdout}"
        rest = done.stdout
        for piece in (piece.strip() for line in shown for piece in line.split("...")):
            assert piece in rest, f"{command}\ndid not print {piece!r} in\n{done.stdout}"
            rest = rest[rest.index(piece) + len(piece) :]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    text, namespace = page.read_text(encoding="utf-8"), {"__name__": "__main__"}
    for block in BLOCK.finditer(text):
        placed = "\n" * text.count("\n", 0, block.start(2)) + block[2]
        if block[1] == "python":
            exec(compile(placed, str(page), "exec"), namespace)
        elif block[1] == "pat":
            assert parse(placed, str(page)).statements
        else:
            run_console(block[2])


def test_each_task_of_the_readme_runs(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path / "examples" / "graphs")
    tasks = re.findall(r"^\| [^|]+ \| `(.+?)` \|", PAGES[0].read_text(encoding="utf-8"), re.M)
    assert len(tasks) > 5
    run_console("".join(f"$ sandslash {task}\n" for task in tasks))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.S)
    targets = re.findall(r"\]\((?!\w+:)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
