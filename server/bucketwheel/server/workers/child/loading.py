"""Imports plugins, asks them for their solvers through pluggy, and vets what they declare."""

import importlib.util
import math
import pkgutil
import re
import sys
import traceback
from pathlib import Path

import pluggy

from bucketwheel.core import Feature, Solver, Variant, plugin, variants
from bucketwheel.server.workers.messages import Declaration, Loaded

_SOLVER_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,63}")
_RESERVED_NAMES = ("auto", "warm-start")


def load(plugins: dict[str, Path | str]) -> tuple[dict[str, Solver], Loaded]:
    solvers: dict[str, Solver] = {}
    loaded = Loaded([], {})
    for name, location in plugins.items():
        try:
            offered = _solvers_of(name, location)
            declarations = [_declaration(solver) for solver in offered]
            _refuse_twins([*solvers, *(solver.name for solver in offered)])
        except BaseException as error:  # a plugin may call sys.exit
            loaded.faults[name] = describe(error)
        else:
            solvers.update((solver.name, solver) for solver in offered)
            loaded.solvers.extend(declarations)
    return solvers, loaded


def describe(error: BaseException) -> str:
    """One line for an exception, with the place where the plugin raised it."""
    text = " ".join(plain(f"{type(error).__name__}: {error}").removesuffix(": ").split())[:500]
    last = traceback.extract_tb(error.__traceback__)[-1]
    if last.filename.startswith(("<", str(Path(__file__).parents[1]))):
        return text
    return f"{text} ({Path(last.filename).name}, line {last.lineno})"


def _solvers_of(name: str, location: Path | str) -> list[Solver]:
    module = _import(location) if isinstance(location, Path) else pkgutil.resolve_name(location)
    manager = pluggy.PluginManager(plugin.PROJECT)
    manager.add_hookspecs(plugin)
    manager.register(module, name)
    manager.check_pending()
    solvers = [solver for offer in manager.hook.bucketwheel_solvers() for solver in offer]
    if not solvers:
        raise ValueError("it offers no solver; it needs a @hookimpl named bucketwheel_solvers")
    return solvers


def _import(path: Path) -> object:
    name = path.stem
    if not name.isidentifier() or name in sys.stdlib_module_names or name in sys.modules:
        name = "bucketwheel_plugin_" + re.sub(r"\W", "_", name)
    file = path / "__init__.py" if path.is_dir() else path
    spec = importlib.util.spec_from_file_location(name, file)
    if spec is None or spec.loader is None:
        raise ImportError(f"{path.name} is not a Python module")
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _declaration(solver: object) -> Declaration:
    if not isinstance(solver, Solver):
        raise TypeError(f"bucketwheel_solvers must return Solver objects, not {type(solver)}")
    if not _SOLVER_NAME.fullmatch(solver.name) or solver.name in _RESERVED_NAMES:
        raise ValueError(
            f"the name {solver.name!r} is reserved, or is not 1 to 64 letters, digits, '.', '_'"
            " and '-'"
        )
    if not solver.variants or not set(solver.variants) <= variants():
        raise ValueError(f"{solver.name} must declare its variants with variants()")
    if solver.guarantee is not None and not 1 <= solver.guarantee < math.inf:
        raise ValueError(f"the guarantee of {solver.name} must be None or a ratio of at least 1")
    return Declaration(
        name=plain(solver.name),
        version=plain(solver.version),
        summary=plain(solver.summary),
        variants=frozenset(Variant(int(n), bool(p), bool(o)) for n, p, o in solver.variants),
        features=frozenset(map(Feature, solver.features)),
        meant_for=frozenset(map(Feature, solver.meant_for)),
        guarantee=None if solver.guarantee is None else float(solver.guarantee),
        quick=bool(solver.quick),
        priority=int(solver.priority),
        parallel=bool(solver.parallel),
        options={plain(option): plain(text) for option, text in solver.options.items()},
        may_decline=solver.declines is not None,
        needs_preparing=solver.prepare is not None,
    )


def plain(value: object) -> str:
    """A true `str` that protobuf takes, of modest length, whatever the plugin gave."""
    return str(value)[:4000].encode(errors="replace").decode()


def _refuse_twins(names: list[str]) -> None:
    for name in names:
        if names.count(name) > 1:
            raise ValueError(f"two solvers are named {name!r}")
