"""Results as the plain values that JSON can hold."""

from __future__ import annotations

import dataclasses
import datetime as dt
import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from fielddata.messages import Message, render

RESULT_FORMAT = 1


def plain(value: Any, lang: str) -> Any:
    """Messages are worded, moments become ISO text, and whatever is unknown becomes None."""
    kind = type(value)
    # The common cases first and by exact type: a large fleet's result has millions of values.
    if kind is float:
        return value if math.isfinite(value) else None
    if kind is dict:
        return {key: plain(item, lang) for key, item in value.items()}
    if value is None or kind in (str, int, bool):
        return value
    if isinstance(value, list | tuple):
        return [plain(item, lang) for item in value]
    return _plain_object(value, lang)


def _plain_object(value: Any, lang: str) -> Any:
    if isinstance(value, Message):
        return render(value, lang)
    if isinstance(value, dt.date):
        return value.isoformat() if value == value else None  # NaT differs from itself
    if isinstance(value, np.datetime64):
        return plain(value.astype("datetime64[s]").item(), lang)
    if isinstance(value, np.generic | np.ndarray):
        return plain(value.tolist(), lang)
    if isinstance(value, Mapping):
        return plain(dict(value), lang)
    if dataclasses.is_dataclass(value):
        return {field.name: plain(getattr(value, field.name), lang) for field in dataclasses.fields(value)}
    raise TypeError(f"{type(value).__name__} has no form in JSON")


def rows_of(columns: Mapping[str, Any]) -> list[dict[str, Any]]:
    """A dict for each row of these columns, which are lists or arrays."""
    lists = (values.tolist() if isinstance(values, np.ndarray) else values for values in columns.values())
    return [dict(zip(columns, row, strict=True)) for row in zip(*lists, strict=True)]


def json_text(data: Any, *, ascii_only: bool = False) -> str:
    """Plain data as JSON, one top-level key or list item a line.

    Full indentation would switch off the encoder's C code, and triple the size of a large result.
    """

    def dump(value: Any) -> str:
        return json.dumps(value, ensure_ascii=ascii_only, allow_nan=False)

    def entry(value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[\n    " + ",\n    ".join(map(dump, value)) + "\n  ]"
        return dump(value)

    return "{\n" + ",\n".join(f"  {dump(key)}: {entry(value)}" for key, value in data.items()) + "\n}\n"
