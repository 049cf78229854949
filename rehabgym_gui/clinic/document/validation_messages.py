"""Turns what validation finds in a gym file into plain words."""

import dataclasses
import difflib
import typing
from collections.abc import Iterator, Sequence
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from rehabgym_gui.clinic.basics.input_error import quoted

_REASONS = {
    "missing": "is missing",
    "greater_than": "must be greater than {gt:g}",
    "greater_than_equal": "must be at least {ge:g}",
    "less_than_equal": "must be at most {le:,.0f}",
    "too_long": "must have at most {max_length} entries",
    "too_short": "must have at least {min_length} entries",
    "string_too_long": "must be at most {max_length} characters long",
    "finite_number": "must be a finite number",
    "literal_error": "must be {expected}",
    "value_error": "{error}",
    "string_type": "must be text, in quotes",
    "float": "must be a number",
    "int": "must be a whole number",
    "bool": "must be true or false",
    "string": "must be valid text",
    "tuple": "must be a list, in [ ]",
    "dict": "must be an object, in {{ }}",
    "model": "must be an object, in {{ }}",
    "dataclass": "must be an object, in {{ }}",
}
_UNKNOWN_KEY = ("extra_forbidden", "unexpected_keyword_argument")


def reason(fault: ErrorDetails) -> str:
    """What is wrong with a value."""
    template = _REASONS.get(fault["type"]) or _REASONS.get(fault["type"].split("_")[0])
    return template.format(**fault.get("ctx", {})) if template else fault["msg"]


def describe(error: ValidationError, model: type[BaseModel], data: object) -> str:
    """The place and cause of the first fault. A misspelt key comes first, since it may explain a missing one."""
    faults = error.errors(include_url=False)
    fault = next((fault for fault in faults if fault["type"] in _UNKNOWN_KEY), faults[0])
    path, text = fault["loc"], reason(fault)
    if fault["type"] in _UNKNOWN_KEY:
        key, path = str(path[-1]), path[:-1]
        nearest = difflib.get_close_matches(key[:60].lower(), _keys_at(model, path), 1, 0)
        text = f"unknown key {quoted(key)}" + "".join(f". The nearest valid key is {quoted(k)}" for k in nearest)
    elif text.startswith("must") and isinstance(fault["input"], str | int | float | None):
        text += f", not {quoted('null' if fault['input'] is None else fault['input'])}"
    return f"{_place(path, data)}: {text}." if path else f"{text}."


def _place(path: Sequence[int | str], data: Any) -> str:
    """Such as `patients[2] (“p3”).skills.Arm.c3`."""
    place = ""
    for step in path:
        try:
            data = data[step]
        except (LookupError, TypeError):
            data = None
        if isinstance(step, str):
            place += f".{step[:60]}" if place else step[:60]
        else:
            place += f"[{step}]" + (f" ({quoted(data['id'])})" if isinstance(data, dict) and "id" in data else "")
    return place


def _keys_at(owner: Any, path: Sequence[int | str]) -> list[str]:
    fields = _fields(owner)
    if not path:
        return list(fields)
    # A step that is not a field's name is an index or a skill's name, inside the field's container.
    annotation = fields[str(path[0])]
    inner = next(_records(annotation))
    return _keys_at(inner, path[2:] if _is_container(annotation) else path[1:])


def _fields(owner: Any) -> dict[str, Any]:
    if not hasattr(owner, "model_fields"):
        return {field.name: field.type for field in dataclasses.fields(owner)}
    owner.model_rebuild()
    return {name: field.annotation for name, field in owner.model_fields.items()}


def _records(annotation: Any) -> Iterator[Any]:
    if isinstance(annotation, type) and (dataclasses.is_dataclass(annotation) or issubclass(annotation, BaseModel)):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from _records(argument)


def _is_container(annotation: Any) -> bool:
    return typing.get_origin(annotation) in (tuple, dict)
