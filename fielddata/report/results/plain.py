"""Results as the plain values that JSON can hold."""

from __future__ import annotations

import dataclasses
import datetime as dt
import json
import math
import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
import orjson

from fielddata.messages import Message, render

RESULT_FORMAT = 1
_OUR_OWN_FORMS = orjson.OPT_PASSTHROUGH_DATACLASS | orjson.OPT_PASSTHROUGH_DATETIME
# On to the end of the string or its next escape, so that a Ukrainian sentence is one match.
_BEYOND_ASCII = re.compile(r'[^\x00-\x7f][^"\\]*')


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


def json_text(data: Mapping[str, Any], lang: str, *, ascii_only: bool = False) -> str:
    """The data as JSON, one top-level key or list item a line. Full indentation would triple its size."""
    dump = partial(_dump, to_plain=partial(plain, lang=lang))

    def entry(value: Any) -> str:
        if isinstance(value, list | tuple) and value and isinstance(value[0], dict):
            return "[\n    " + ",\n    ".join(map(dump, value)) + "\n  ]"
        return dump(value)

    text = "{\n" + ",\n".join(f"  {dump(key)}: {entry(value)}" for key, value in data.items()) + "\n}\n"
    return _BEYOND_ASCII.sub(lambda found: json.dumps(found[0])[1:-1], text) if ascii_only else text


def _dump(value: Any, to_plain: Callable[[Any], Any]) -> str:
    try:
        return orjson.dumps(value, default=to_plain, option=_OUR_OWN_FORMS).decode()
    except orjson.JSONEncodeError:
        # orjson is many times faster, but refuses whole numbers beyond 64 bits and file names that are not Unicode.
        return json.dumps(to_plain(value), allow_nan=False)
