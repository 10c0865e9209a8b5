"""Decorators that compile hot loops with numba, behind a cache that is never stale.

Importing this loads no numba. Applying a decorator does, unless it is `portable`.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, cast, overload

from bucketwheel.toolkit.compilation.marks import PORTABLE

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile on first call. It releases the GIL, so that the worker still hears the engine."""
    return _compile(function)


def inlined(function: Function) -> Function:
    """For small helpers that take arrays, whose reference counting would cost more than they do."""
    return _compile(function, inline="always")


def allocation_free(function: Function) -> Function:
    """For a hot loop that creates no array: it is compiled with no reference counting at all."""
    return _compile(function, _nrt=False)


def subroutine(function: Function) -> Function:
    """Like `allocation_free`, and quicker to compile, but only compiled code may call it."""
    return _compile(function, _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)


def fused(function: Function) -> Function:
    """A `subroutine` that is merged into its callers, so that no tuple of arrays is copied."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return _compile(function, _nrt=False, forceinline=True, **options)


@overload
def portable(function: Function, /, *, inline: bool = False) -> Function: ...
@overload
def portable(*, inline: bool = False) -> Callable[[Function], Function]: ...
def portable(function: Callable[..., Any] | None = None, /, *, inline: bool = False) -> Any:
    """Leave a function as it is for Python, and let compiled code call it as a `subroutine`.

    With `inline` it is `fused` instead. It may neither create nor return an array.
    """
    if function is None:
        return partial(portable, inline=inline)
    PORTABLE[function] = inline
    return function


def _compile(function: Function, **options: object) -> Function:
    from bucketwheel.toolkit.compilation.dispatchers import dispatcher_for

    return cast(Function, dispatcher_for(function, options))
