"""Messages as proto3 JSON, read more strictly than protobuf does and with plainer complaints."""

import json
import math
import re
from collections import Counter
from functools import cache
from typing import Any, TypeVar

from google.protobuf import json_format
from google.protobuf.descriptor import FieldDescriptor
from google.protobuf.message import Message

from bucketwheel.client.files.errors import FileError, Findings, quote, suggestion

AnyMessage = TypeVar("AnyMessage", bound=Message)

NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|NaN|-?Infinity", re.ASCII)
TEXT_FORMS = {
    "google.protobuf.Timestamp": 'a time with its zone, like "2027-03-01T06:00:00Z"',
    "google.protobuf.Duration": 'a duration like "1.5s"',
}


class JsonObject(dict[str, Any]):
    """An object that remembers the keys that it was given twice."""

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__(pairs)
        counts = Counter(key for key, _ in pairs) if len(self) < len(pairs) else {}
        self.repeated = [key for key, count in counts.items() if count > 1]


def parse_json(text: str) -> JsonObject:
    try:
        document = json.loads(text, object_pairs_hook=JsonObject)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise FileError(f"{place}: not valid JSON: {error.msg.removesuffix(' at')}") from None
    except (RecursionError, ValueError):
        raise FileError("the JSON is nested too deeply, or has a number that is too long") from None
    if not isinstance(document, JsonObject):
        raise FileError(f"expected a JSON object in braces, not {_describe(document)}")
    return document


def fill_from_json(message: AnyMessage, document: JsonObject) -> AnyMessage:
    findings = Findings()
    _fill(message, document, "", "", findings)
    findings.raise_faults()
    return message


def to_json(message: Message) -> bytes:
    try:
        return (json_format.MessageToJson(message, ensure_ascii=False) + "\n").encode()
    except (json_format.Error, ValueError) as error:
        raise FileError(f"cannot be written as JSON: {error}") from None


@cache
def fields_by_key(descriptor: Any) -> dict[str, Any]:
    return {key: field for field in descriptor.fields for key in (field.json_name, field.name)}


def _fill(message: Message, given: JsonObject, path: str, owner: str, findings: Findings) -> None:
    fields = fields_by_key(message.DESCRIPTOR)
    if isinstance(given.get("id"), str):
        owner = f" ({message.DESCRIPTOR.name.lower()} {quote(given['id'])})"
    seen = set()
    for key, value in given.items():
        field = fields.get(key)
        if field is None:
            place = f"{path.rstrip('.')}{owner}: " if path else ""
            findings.fault(f"{place}unknown key {quote(key)}{suggestion(key, fields)}")
        elif field.name in seen or key in given.repeated:
            findings.fault(f"{path}{field.name}{owner}: given twice")
        else:
            seen.add(field.name)
            if value is not None:
                _fill_field(message, field, value, path + field.name, owner, findings)


def _fill_field(
    message: Message, field: FieldDescriptor, value: Any, path: str, owner: str, findings: Findings
) -> None:
    if not field.is_repeated:
        items = {path: value}
    elif isinstance(value, list):
        items = {f"{path}[{index}]": item for index, item in enumerate(value)}
    else:
        findings.fault(f"{path}{owner}: expected a list in brackets, not {_describe(value)}")
        return
    for place, item in items.items():
        try:
            if field.message_type and field.message_type.full_name not in TEXT_FORMS:
                _require(isinstance(item, JsonObject), "an object in braces")
                _fill(_child(message, field), item, f"{place}.", owner, findings)
            else:
                _set(message, field, item)
        except ValueError as expected:
            findings.fault(f"{place}{owner}: expected {expected}, not {_describe(item)}")


def _child(message: Message, field: FieldDescriptor) -> Any:
    holder = getattr(message, field.name)
    child = holder.add() if field.is_repeated else holder
    child.SetInParent()
    return child


def _set(message: Message, field: FieldDescriptor, value: Any) -> None:
    """Raises ValueError, saying what was expected."""
    if field.message_type:
        try:
            _child(message, field).FromJsonString(value)
        except (ValueError, OverflowError):
            raise ValueError(TEXT_FORMS[field.message_type.full_name]) from None
    elif field.is_repeated:
        getattr(message, field.name).append(_scalar(field, value))
    else:
        setattr(message, field.name, _scalar(field, value))


def _scalar(field: FieldDescriptor, value: Any) -> Any:
    if field.enum_type:
        choices = field.enum_type.values
        numbers = [c.number for c in choices if value in (c.name, c.number)]
        known = bool(numbers) and not isinstance(value, bool)
        _require(known, " or ".join(choice.name for choice in choices[1:]))
        return numbers[0]
    if field.type == field.TYPE_STRING:
        _require(isinstance(value, str), "text in double quotes")
        _require(not re.search("[\ud800-\udfff]", value), "valid Unicode")
        return value
    if field.type == field.TYPE_BOOL:
        _require(isinstance(value, bool), "true or false")
        return value
    _require(isinstance(value, float) or bool(NUMBER.fullmatch(str(value))), "a number")
    number = float(str(value))
    _require(math.isfinite(number), "a finite number")
    if field.type == field.TYPE_DOUBLE:
        return number
    _require(number.is_integer() and abs(number) < 2**31, "a whole number below 2,147,483,648")
    return int(number)


def _require(condition: bool, expected: str) -> None:
    if not condition:
        raise ValueError(expected)


def _describe(value: object) -> str:
    if isinstance(value, dict | list):
        return "an object" if isinstance(value, dict) else "a list"
    return quote(value) if isinstance(value, str) else json.dumps(value)[:40]
