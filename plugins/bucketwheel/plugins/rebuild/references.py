"""Lets compiled code pass a named tuple of one-dimensional arrays as a single pointer.

Numba passes a tuple by value, at seven words for each array, and for the search's many small calls
that copying costs as much as their work. Behind the pointer, an array is only its address and its
length. It can be indexed and measured, and a negative index does not count from its end.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeVar, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
    type_callable,
)
from numba.np.arrayobj import load_item, store_item

Tables = TypeVar("Tables")
_WORD = ir.IntType(64)


class _Reference(types.Type):  # type: ignore[misc]
    """To a row of words: the address and the length of each array."""

    def __init__(self, tables: Any) -> None:
        self.arrays = dict(zip(tables.fields, tables.types, strict=True))
        super().__init__(f"reference to {tables}")

    @property
    def mangling_args(self) -> tuple[str, tuple[Any, ...]]:
        return "reference", tuple(self.arrays.values())


class _Rows(types.Type):  # type: ignore[misc]
    def __init__(self, array: Any) -> None:
        self.array = array
        super().__init__(f"rows of {array}")

    @property
    def mangling_args(self) -> tuple[str, tuple[Any, ...]]:
        return "rows", (self.array,)


@register_model(_Reference)
@register_model(_Rows)
class _AsPointer(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


@intrinsic  # type: ignore[untyped-decorator]
def _refer(_typing: Any, tables: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        words = cgutils.alloca_once(builder, _WORD, size=2 * len(tables))
        for index, kind in enumerate(tables):
            array = context.make_array(kind)(
                context, builder, builder.extract_value(arguments[0], index)
            )
            builder.store(
                builder.ptrtoint(array.data, _WORD), builder.gep(words, [_WORD(2 * index)])
            )
            builder.store(array.nitems, builder.gep(words, [_WORD(2 * index + 1)]))
        return words

    return _Reference(tables)(tables), generate


by_reference = cast("Callable[[Tables], Tables]", _refer)
"""The result is good until the function that called this returns."""


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> _Rows | None:
        return _Rows(reference.arrays[name]) if name in reference.arrays else None


@lower_getattr_generic(_Reference)  # type: ignore[untyped-decorator]
def _field(_context: Any, builder: Any, kind: _Reference, words: Any, name: str) -> Any:
    return builder.gep(words, [_WORD(2 * list(kind.arrays).index(name))])


def _row(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    item = context.get_data_type(signature.args[0].array.dtype)
    first = builder.inttoptr(builder.load(arguments[0]), item.as_pointer())
    return builder.gep(first, [context.cast(builder, arguments[1], signature.args[1], types.intp)])


@type_callable(operator.getitem)  # type: ignore[untyped-decorator]
def _type_of_row(_context: Any) -> Any:
    return lambda rows, _index: rows.array.dtype if isinstance(rows, _Rows) else None


@lower_builtin(operator.getitem, _Rows, types.Integer)  # type: ignore[untyped-decorator]
def _get(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    row = _row(context, builder, signature, arguments)
    return load_item(context, builder, signature.args[0].array, row)


@type_callable(operator.setitem)  # type: ignore[untyped-decorator]
def _type_of_setting(_context: Any) -> Any:
    return lambda rows, _index, _value: types.none if isinstance(rows, _Rows) else None


@lower_builtin(operator.setitem, _Rows, types.Integer, types.Any)  # type: ignore[untyped-decorator]
def _set(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = signature.args[0].array
    value = context.cast(builder, arguments[2], signature.args[2], array.dtype)
    store_item(context, builder, array, value, _row(context, builder, signature, arguments))
    return context.get_dummy_value()


@type_callable(len)  # type: ignore[untyped-decorator]
def _type_of_length(_context: Any) -> Any:
    return lambda rows: types.intp if isinstance(rows, _Rows) else None


@lower_builtin(len, _Rows)  # type: ignore[untyped-decorator]
def _length(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
    return builder.load(builder.gep(arguments[0], [_WORD(1)]))
