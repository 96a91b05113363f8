"""Python's values as TOML, so that a dict meets the same reader and the same messages as a file."""

import json
import os
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._errors import InputError


def _string(text: str) -> str:
    # TOML has JSON's escapes, but no surrogate pairs.
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _key(name: object) -> str:
    return str(name) if re.fullmatch(r"[A-Za-z0-9_-]+", str(name)) else _string(str(name))


def _entries(table: Mapping[str, Any], where: str) -> list[str]:
    given = ((name, item) for name, item in table.items() if item is not None)
    return [f"{_key(name)} = {value(item, f'{where}.{name}'.lstrip('.'))}" for name, item in given]


def value(item: object, where: str) -> str:
    """On one line. `where` is its dotted key, for an error."""
    if isinstance(item, np.ndarray | np.generic):
        item = item.tolist()
    if isinstance(item, bool):
        return str(item).lower()
    if isinstance(item, int | float):
        return repr(item)
    if isinstance(item, os.PathLike):
        return _string(os.fsdecode(item).replace(os.sep, "/"))
    if isinstance(item, str):
        return _string(item)
    if isinstance(item, Mapping):
        return "{ " + ", ".join(_entries(item, where)) + " }"
    if isinstance(item, list | tuple):
        return "[" + ", ".join(value(member, where) for member in item) + "]"
    raise InputError(f"{where} cannot be of type {type(item).__name__}; give numbers, text, lists and dicts")


def document(case: Mapping[str, Any]) -> str:
    """With a line for each key of each table, so that an error can show its place."""
    tables = {name: table for name, table in case.items() if isinstance(table, Mapping)}
    lines = _entries({name: item for name, item in case.items() if name not in tables}, "")
    for name, table in tables.items():
        lines += [f"[{_key(name)}]", *_entries(table, name)]
    return "\n".join(lines) + "\n"
