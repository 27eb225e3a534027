"""CI's `--expected-skips`: no test can fall silent by being skipped."""

import subprocess
import sys
from pathlib import Path

CASES = {
    "test_whole_file.py": "import pytest\npytest.importorskip('renamed_module')",
    "test_single.py": "import pytest\n"
    "def test_expected(): pytest.skip('no AVX-512')\n"
    "def test_unexpected(): pytest.skip('no reason')",
}


def test_any_other_skip_fails(tmp_path):
    conftest = (Path(__file__).parents[1] / "conftest.py").read_text()
    for name, text in {**CASES, "conftest.py": conftest}.items():
        (tmp_path / name).write_text(text)
    flags = ["-q", "--expected-skips=AVX", "--continue-on-collection-errors"]
    finished = subprocess.run(
        [sys.executable, "-m", "pytest", *flags], cwd=tmp_path, capture_output=True, text=True
    )
    assert "1 failed, 1 skipped, 1 error" in finished.stdout
