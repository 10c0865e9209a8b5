"""Adds the generated code, which lies beside the protos, to the light client's wheel and sdist."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PACKAGE = "bucketwheel/v1"


class GeneratedCode(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        if (root / PACKAGE / "__init__.py").exists():
            return  # this is an unpacked sdist, which has it already
        for file in sorted((root.parent / "protos" / PACKAGE).iterdir()):
            if file.is_file():
                build_data["force_include"][str(file)] = f"{PACKAGE}/{file.name}"
