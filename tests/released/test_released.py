"""What worked with the first release, commit b9fb738, works today."""

import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent


def test_a_program_and_its_stored_files_give_what_they_gave(tmp_path):
    command = [sys.executable, HERE / "program.py", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    assert done.stdout == (HERE / "expected.txt").read_text()
