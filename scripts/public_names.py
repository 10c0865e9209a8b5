"""An import-linter contract: a built-in plugin uses only what any other plugin could."""

import ast
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

from grimp import ImportGraph
from importlinter import Contract, ContractCheck, fields, output

PUBLIC = ("bucketwheel.core", "bucketwheel.toolkit", "bucketwheel.toolkit.proving")


class PublicNames(Contract):
    folder = fields.StringField()

    def check(self, graph: ImportGraph, verbose: bool) -> ContractCheck:
        faults = list(faults_in(Path(str(self.folder))))
        return ContractCheck(kept=not faults, metadata={"faults": faults})

    def render_broken_contract(self, check: ContractCheck) -> None:
        for fault in check.metadata["faults"]:
            output.print_error(fault, bold=False)


def faults_in(folder: Path) -> Iterator[str]:
    """Each module or package in the folder is a plugin."""
    for path in sorted(folder.rglob("*.py")):
        depth = len(path.relative_to(folder).parts) - 1
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom | ast.Attribute):
                yield from (f"{path}:{node.lineno}: {fault}" for fault in _faults(node, depth))


def _faults(node: ast.Import | ast.ImportFrom | ast.Attribute, depth: int) -> Iterator[str]:
    if isinstance(node, ast.Attribute):
        if isinstance(node.value, ast.Name) and node.value.id == "paper":
            yield from _unexported("bucketwheel.toolkit.paper", [node.attr])
    elif isinstance(node, ast.Import):
        ours = (alias.name for alias in node.names if alias.name.split(".")[0] == "bucketwheel")
        yield from (f"{name} is private" for name in ours if name not in PUBLIC)
    elif node.level > depth:
        yield "a relative import leaves the plugin"
    elif node.module in PUBLIC and not node.level:
        yield from _unexported(node.module or "", [alias.name for alias in node.names])
    elif not node.level and (node.module or "").split(".")[0] == "bucketwheel":
        yield f"{node.module} is private; a plugin imports itself by relative imports"


def _unexported(module: str, names: list[str]) -> Iterator[str]:
    exported = import_module(module).__all__
    yield from (f"{module} does not export {name}" for name in names if name not in exported)
