"""The `.rehabgym` file."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from rehabgym_gui.clinic.basics import safe_files
from rehabgym_gui.clinic.basics.input_error import AmbiguityError, InputError, quoted
from rehabgym_gui.clinic.basics.text_encoding import decode
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.validation_messages import describe
from solver import check

SUFFIX = ".rehabgym"
VERSION = 3
MAX_MEGABYTES = 5
_MAX_VALUES = 500_000
_MAX_KEYS = 1000
_SWITCHES = {"proven", "by_hand", "recorded", "clinical", "everyone_is_half", "exit_inside", "called_off", "typed"}
_SWITCHES |= {"trains_alone"}
"""The keys that hold true or false. Elsewhere these would pass for 1 and 0."""


@dataclass(frozen=True)
class Opened:
    gym: Gym
    remark: str = ""
    """What the user should know about how the file was read."""


def read(path: Path) -> Opened:
    return loads(read_bytes(path), str(path))


def read_bytes(path: Path) -> bytes:
    return safe_files.read_bytes(path, MAX_MEGABYTES, "a gym file")


def loads(data: bytes, source: str) -> Opened:
    """The gym in a file's content. Errors name `source`, the place and the cause."""
    try:
        text, remark = decode(data)
        fields = _parse(text)
        try:
            opened = _with_checked_plan(Gym.model_validate(fields))
            return Opened(opened.gym, f"{remark} {opened.remark}".strip())
        except ValidationError as error:
            raise InputError(describe(error, _Header, fields)) from None
    except AmbiguityError as error:
        raise InputError(f"{source}: {error} Save it as UTF-8.") from None
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def dumps(gym: Gym) -> bytes:
    """The file's content: the same bytes for the same gym, laid out to be edited by hand."""
    fields = {"format": "rehabgym", "version": VERSION, "start": gym.start}
    return (_laid_out(fields | gym.model_dump(mode="json", exclude_defaults=True), "") + "\n").encode()


def write(path: Path, gym: Gym) -> None:
    safe_files.write_bytes(path, dumps(gym))


class _Header(Gym):
    """Every key of the file's top level, for naming the nearest one."""

    format: str
    version: int


def _parse(text: str) -> dict[str, Any]:
    if not text.strip():
        raise InputError("is empty.")
    if text.count(",") + text.count("[") + text.count("{") > _MAX_VALUES:
        raise InputError(f"is over the limit of {_MAX_VALUES:,} values for a gym file.")
    try:
        fields = json.loads(text, object_pairs_hook=_object, parse_int=lambda n: int(n) if len(n) < 16 else float(n))
    except json.JSONDecodeError as error:
        hint = " Is there a comma too many?" if text[: error.pos].rstrip().endswith(",") else ""
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}.{hint}") from None
    except RecursionError:
        raise InputError("is nested too deeply to be a gym file.") from None
    if not isinstance(fields, dict):
        raise InputError("is not a gym file: it must be one JSON object, in { }.")
    if "format" not in fields or "version" not in fields:
        try:
            _Header.model_validate(fields)
        except ValidationError as error:
            raise InputError(describe(error, _Header, fields)) from None
    if fields.pop("format") != "rehabgym":
        raise InputError("format: must be “rehabgym”. This is not a gym file.")
    version = fields.pop("version")
    if isinstance(version, int | float) and version > VERSION:
        raise InputError(f"version: {version} is from a newer RehabGym; this one reads up to {VERSION}. Please update.")
    if version not in range(1, VERSION + 1):
        raise InputError(f"version: must be a whole number from 1 to {VERSION}.")
    return fields


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(pairs) > _MAX_KEYS:
        raise InputError(f"an object has over {_MAX_KEYS} keys, from {quoted(pairs[0][0])} on.")
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"the key {quoted(key)} stands twice in one object, so one value would be lost.")
        found[key] = value if key in _SWITCHES else _without_booleans(value)
    return found


def _without_booleans(value: Any) -> Any:
    """True and false become words, which validation then refuses in their place."""
    if isinstance(value, list):
        return [_without_booleans(item) for item in value]
    return str(value).lower() if isinstance(value, bool) else value


def _with_checked_plan(gym: Gym) -> Opened:
    """A file may have been edited by hand since its plan was made, so nothing about the plan is taken on trust."""
    plan = gym.plan
    if plan is None:
        return Opened(gym)
    basis = plan.gym or gym
    if check(basis.problem, plan.blocks, share=plan.share if _is_unedited(gym) else None):
        return Opened(gym.changed(plan=None), "The saved plan breaks this gym’s rules, so it is not shown. Plan again.")
    if not _is_unedited(gym):
        return Opened(gym.with_plan(plan.blocks), "The file was edited after planning. Its plan still keeps the rules.")
    return Opened(gym)


def _is_unedited(gym: Gym) -> bool:
    """Whether the file holds the plan with the very input that it was made for."""
    assert gym.plan
    return gym.plan.gym is not None or gym.plan.fingerprint == gym.fingerprint(gym.plan.blocks)


def _laid_out(value: Any, indent: str) -> str:
    line = json.dumps(value, ensure_ascii=False)
    if not value or not isinstance(value, dict | list) or (indent and len(indent + line) <= 110):
        return line
    inner = indent + "  "
    if isinstance(value, list):
        return "[\n" + ",\n".join(inner + _laid_out(item, inner) for item in value) + f"\n{indent}]"
    lines = (f"{inner}{json.dumps(key, ensure_ascii=False)}: {_laid_out(item, inner)}" for key, item in value.items())
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
