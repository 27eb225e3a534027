"""Prints pip constraints that hold each dependency that users install to its declared minimum."""

import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
extras = {
    name: needs
    for name, needs in project["optional-dependencies"].items()
    if name not in ("test", "lint")
}
for requirement in sum(extras.values(), project["dependencies"]):
    name, minimum = requirement.split(">=", 1)
    print(f"{name}=={minimum}")
