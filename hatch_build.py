"""Puts the native units, ready built, into the wheel. `jit/prebuild.py` does the building."""

import compileall
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PREBUILT = "sandslash_compiler/_data/prebuilt"


class PrebuildHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="sandslash-wheel-")
        scratch, editable = Path(self._scratch.name), version == "editable"
        if os.name != "posix":  # it installs, and says when it is run that it is not supported
            return
        folder = scratch / "prebuilt"
        folder.mkdir()
        command = [sys.executable, "-B", "-m", "sandslash_compiler.jit.prebuild", str(folder)]
        subprocess.run(
            [*command, "--this-cpu"] if editable else command,
            cwd=self.root,
            # Builds share their libraries through a cache only if the user has named one.
            # A safe path would hide this checkout, and leave any release that is installed.
            env={"SANDSLASH_CACHE": str(scratch / "cache"), **os.environ, "PYTHONSAFEPATH": ""},
            check=True,
        )
        if editable:
            shutil.rmtree(Path(self.root, PREBUILT), ignore_errors=True)
            shutil.copytree(folder, Path(self.root, PREBUILT))
            # As pip does for a wheel. Python may be unable to, and would compile at every start.
            compileall.compile_dir(Path(self.root, "sandslash_compiler"), quiet=1)
            return
        build_data["force_include"][str(folder)] = PREBUILT
        if any(folder.glob("*.so")):  # they use no part of Python, so any version loads them
            platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
            build_data.update(pure_python=False, tag=f"py3-none-{platform}")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()
