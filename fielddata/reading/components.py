"""A log's components and what was done to them, where only its words tell."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from fielddata.arrays import Flags
from fielddata.messages import listed, msg
from fielddata.names import name_key
from fielddata.notices import Notice
from fielddata.reading import weights
from fielddata.reading.batch import Batch
from fielddata.reading.keywords import demote_unmatched_changes, first_rule
from fielddata.reading.labels import categorical
from fielddata.reading.rows import PartsList
from fielddata.reading.text import TextReading, match_parts, read_texts
from fielddata.tables.cells import Cells, from_objects, joined

TEXTS = ("description", "mode", "action")
_RENEWING = ("replaced", "installed", "overhauled")
_EXAMPLES = 3


def reads_components(batch: Batch) -> bool:
    """By default, where the log has no column for them and the user has not said how to find them."""
    asked = batch.options.components_from_text
    if asked is False or "component" in batch or not _has_texts(batch):
        return False
    declined = any("component" in sheet.roles.given for sheet in batch.sheets)
    return bool(asked) or not (declined or batch.options.keywords)


def _has_texts(batch: Batch) -> bool:
    return any(name in batch for name in (*TEXTS, "location"))


def read_words(batch: Batch, assets: Cells, columns: dict[str, Any]) -> None:
    """Add each row's item, fault and job to the columns; and its component, where these are read from the text."""
    nothing = categorical([None], np.zeros(len(batch), np.int64))
    columns |= dict.fromkeys(("item", "fault", "job"), nothing)
    if batch.options.components_from_text is False or not _has_texts(batch) or not batch.keep.any():
        return
    machines = batch.cells("asset_name") if "asset_name" in batch else assets
    texts = (batch.cells(name) if name in batch or name == "description" else None for name in TEXTS)
    found = read_texts(*texts, machines=machines)
    if "location" in batch:
        found = found.completed_by(read_texts(batch.cells("location"), machines=machines))
    columns |= {"item": found.item, "fault": found.mode, "job": found.action}
    if reads_components(batch):
        _take_components(batch, found, columns, machines)


def _take_components(batch: Batch, found: TextReading, columns: dict[str, Any], machines: Cells) -> None:
    component = batch.names("component", _corrected(batch, found))
    rejected = set(map(name_key, batch.options.not_components))
    # Copied, since pandas 3 may answer with a read-only view.
    component = component.remove_categories([n for n in component.categories if name_key(n) in rejected]).copy()
    kind = columns["kind"]
    _tell_changes_from_overhauls(batch, kind, component)
    named = ~component.isna()
    if not (named & batch.keep & np.asarray(kind != "maintenance") & np.asarray(kind != "idle")).any():
        return
    renewed = np.asarray(found.action.isin(_RENEWING))
    kind[np.asarray(kind == "maintenance") & np.asarray(found.action == "replaced") & named] = "replacement"
    renews = renewed | found.action.isna() | np.asarray(kind == "replacement")
    columns["quantity"] = np.where(renews | ~named, columns["quantity"], np.nan_to_num(columns["quantity"]))
    columns |= {"component": component, "renews": renews}
    if "position" not in batch:
        columns["position"] = _without_machine_numbers(found.position, machines)
    _report(batch, found, component, np.asarray(kind == "failure") & batch.keep)


def _without_machine_numbers(position: pd.Categorical, machines: Cells) -> pd.Categorical:
    """In "rotor of fan No. 8", on fan No. 8, the number is the machine's and no position."""
    own = machines.map(lambda name: (re.findall(r"\d+", name) or ["?"])[-1].lstrip("0"))
    numbers = np.array([*(name.removeprefix("No. ") for name in position.categories), ""], object)[position.codes]
    return pd.Categorical.from_codes(np.where(numbers == own, -1, position.codes), dtype=position.dtype)


def _tell_changes_from_overhauls(batch: Batch, kind: pd.Categorical, component: pd.Categorical) -> None:
    """Where most rows of one kind name no part, it is an overhaul, whatever part a few of them mention."""
    changes = np.flatnonzero(np.asarray(kind == "replacement") & batch.keep)
    written = batch.cells("kind").distinct.codes[changes]
    named = np.bincount(written, ~component[changes].isna()) > weights.MOSTLY * np.bincount(written)
    component[changes[~named[written]]] = None
    demote_unmatched_changes(batch, kind, component)


def _corrected(batch: Batch, found: TextReading) -> Cells:
    """Each row's component, with the user's keyword rules over what the text gave.

    A keyword that is the main noun of some row holds where it is the main noun, so a rule for booms leaves a boom
    hose a hose. Any other holds wherever it stands, unless it only repeats what the lists say of it.
    """
    rules = batch.options.keywords
    names = np.append(found.component.categories.to_numpy(object), "")[found.component.codes]
    if not rules:
        return from_objects(names)
    spellings = found.spelling.categories.tolist()
    own = _own_names(found, rules)
    # Rules that change a name go last, so that they win over those that only repeat one.
    entries = sorted(((name, word.lower()) for name in rules for word in rules[name]), key=lambda e: own[e[1]] != e[0])
    by_spelling = np.full(len(spellings) + 1, "", object)
    anywhere: dict[str, tuple[str, ...]] = {}
    for name, word in entries:
        changes = own[word] != name
        if word in spellings or not changes:
            by_spelling[
                [n for n, text in enumerate(spellings) if text == word or (changes and text.startswith(word))]
            ] = name
        else:
            anywhere[name] = (*anywhere.get(name, ()), word)
    ruled = by_spelling[found.spelling.codes]
    rule = first_rule(batch, joined([batch.cells(name) for name in TEXTS], " "), anywhere)
    return from_objects(
        np.where(rule >= 0, np.array([*anywhere, ""], object)[rule], np.where(ruled == "", names, ruled))
    )


def _own_names(found: TextReading, rules: Mapping[str, tuple[str, ...]]) -> dict[str, str | None]:
    """What each keyword would count under without a rule: in this log, or else by the lists."""
    words = [word.lower() for own in rules.values() for word in own]
    alone = read_texts(from_objects(words or [""]), least_rows=1).noun
    pairs = pd.DataFrame({"word": found.spelling, "noun": found.noun}).dropna().drop_duplicates("word")
    return dict(zip(words, alone, strict=False)) | dict(zip(pairs["word"], pairs["noun"], strict=True))


def _report(batch: Batch, found: TextReading, component: pd.Categorical, failed: Flags) -> None:
    texts = joined([batch.cells(name) for name in (*TEXTS, "location") if name in batch], " | ")
    rows = pd.DataFrame({"component": component, "spelling": found.spelling})[batch.keep].dropna(subset="component")
    lines = [
        {
            "component": name,
            "rows": len(own),
            "spellings": tuple(own["spelling"].value_counts().loc[lambda counts: counts > 0].index),
            "examples": tuple(dict.fromkeys(texts.texts(own.index[:: -(-len(own) // (2 * _EXAMPLES))])))[:_EXAMPLES],
        }
        for name, own in rows.groupby("component", observed=True)
    ]
    table = pd.DataFrame(lines).sort_values("rows", ascending=False, kind="stable", ignore_index=True)
    batch.tables["components"] = table
    message = msg(
        "Components were read from the words in {headings}: {names}. {share:%} of the rows have one, and "
        "{failures:%} of the failures; the others count only for the machine as a whole. The sheet “Reading” "
        "shows examples to check.",
        headings=[msg("“{text}”", text=batch.heading(name)) for name in (*TEXTS, "location") if name in batch],
        names=listed(table["component"].tolist(), 5),
        share=round(len(rows) / batch.keep.sum(), 2),
        failures=round((failed & ~component.isna()).sum() / max(failed.sum(), 1), 2),
    )
    batch.notices.append(Notice("components_from_text", message, "assumption"))


def with_matched_parts(parts: PartsList, components: list[str]) -> PartsList:
    """Parts that name no component serve the one that their description alone fits."""
    rows = parts.frame
    open_ = rows[rows["component"].isna()].drop_duplicates("part")
    descriptions = open_["description"].astype(object).fillna(open_["part"].astype(object))
    free = [name for name in components if name_key(name) not in map(name_key, rows["component"].cat.categories)]
    served = {open_["part"].iloc[n]: name for name, n in match_parts(free, descriptions.tolist()).items()}
    if not served:
        return parts
    component = rows["component"].astype(object).fillna(rows["part"].astype(object).map(served))
    pairs = [msg("{part} for {component}", part=part, component=name) for part, name in served.items()]
    message = msg("Parts were matched to components by their descriptions: {pairs}.", pairs=listed(pairs))
    notices = (*parts.notices, Notice("parts_matched", message, "assumption"))
    return replace(parts, frame=rows.assign(component=pd.Categorical(component)), notices=notices)
