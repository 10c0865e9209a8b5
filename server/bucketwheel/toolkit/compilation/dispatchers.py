"""Hands functions to numba. A dispatcher is its name for a function with its compiled versions."""

import secrets
from collections.abc import Callable
from functools import cache, partial
from types import FunctionType
from typing import Any

import numba
from numba.core import errors, types
from numba.core.bytecode import FunctionIdentity
from numba.core.registry import CPUDispatcher
from numba.core.targetconfig import ConfigStack
from numba.extending import is_jitted, typeof_impl

from bucketwheel.toolkit.compilation.cache import Cache
from bucketwheel.toolkit.compilation.marks import PORTABLE

_ALWAYS = {"nogil": True, "error_model": "numpy"}
_usual_type = typeof_impl.dispatch(FunctionType)


def dispatcher_for(function: Callable[..., Any], options: dict[str, object]) -> Any:
    teach_numba()
    dispatcher = numba.njit(**_ALWAYS, **options)(function)
    if is_jitted(dispatcher):  # NUMBA_DISABLE_JIT leaves it plain
        dispatcher._cache = Cache(dispatcher)
    return dispatcher


@cache
def teach_numba() -> None:
    """Numba calls this too, as an entry point, for code that is compiled by its own decorators."""
    typeof_impl.register(FunctionType, _type_of_function)
    # Symbols of one name, such as two closures', differ only by a number that numba counts up in
    # each process. Cached code comes from many processes and forks, and where two symbols are equal
    # the linker takes one's code for both (https://github.com/numba/numba/issues/10486).
    FunctionIdentity._unique_ids = iter(partial(secrets.randbits, 64), None)


def _type_of_function(function: FunctionType, context: object) -> Any:
    if function in PORTABLE:
        return types.Dispatcher(_portable_dispatcher(function))
    return _usual_type(function, context)


@cache
def _portable_dispatcher(function: FunctionType) -> Any:
    # Numba takes `fastmath` and `forceinline` from the first caller, unless they are given.
    options = _ALWAYS | {
        "nopython": True,
        "_nrt": False,
        "no_cpython_wrapper": True,
        "no_cfunc_wrapper": True,
        "fastmath": False,
        "forceinline": PORTABLE[function],
    }
    dispatcher = _PortableDispatcher(function, targetoptions=options)
    dispatcher._cache = Cache(dispatcher)
    return dispatcher


class _PortableDispatcher(CPUDispatcher):  # type: ignore[misc]
    def get_call_template(self, args: tuple[Any, ...], kws: dict[str, Any]) -> Any:
        """Numba would compile one version for `f(0)`, another for `f(1)` and a third for `f(n)`."""
        named = {name: _widened(kind) for name, kind in kws.items()}
        template = super().get_call_template(tuple(map(_widened, args)), named)
        self._refuse_uncounted_results()
        return template

    def _refuse_uncounted_results(self) -> None:
        """A caller that counts references would release one that was never taken, and crash."""
        caller, models = ConfigStack.top_or_none(), self.targetctx.data_model_manager
        results = (signature.return_type for signature in self.nopython_signatures)
        if caller and caller.nrt and any(models[kind].contains_nrt_meminfo() for kind in results):
            raise errors.TypingError(f"{self.__name__} is portable, so it may not return an array")


def _widened(kind: Any) -> Any:
    """Text stays literal, since it may name a record's field."""
    return kind if isinstance(kind, types.StringLiteral) else types.unliteral(kind)
