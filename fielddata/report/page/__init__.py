"""The document as one HTML page that needs no other file and no network."""

from __future__ import annotations

import base64
import hashlib
from collections.abc import Sequence
from functools import cache, partial
from typing import Any

import jinja2

from fielddata._version import __version__
from fielddata.messages import msg
from fielddata.report.display import colours, words
from fielddata.report.display.headlines import cards_abreast, finding_words, headlines, input_cell
from fielddata.report.document import Block, Document
from fielddata.report.page.charts import chart_views
from fielddata.report.page.links import Links
from fielddata.report.page.tables import table_view


def page_html(document: Document) -> str:
    """The whole page."""
    script = asset("blocks.js")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    return _render("page.html", document.lang, Links(), document=document, script=script, digest=digest)


def blocks_html(blocks: Sequence[Block], lang: str) -> str:
    """A fragment for a notebook. Its styles touch nothing around it."""
    return _render("fragment.html", lang, Links(), blocks=blocks)


def linked_html(blocks: Sequence[Block], lang: str, links: Links) -> str:
    """The blocks alone, for a page that loads the assets itself."""
    return _render("bare.html", lang, links, blocks=blocks)


def asset(name: str) -> str:
    """The blocks' styles or script: blocks.css or blocks.js."""
    return _templates().get_template(name).render()


def _render(template: str, lang: str, links: Links, **content: Any) -> str:
    helpers = {
        "lang": lang,
        "links": links,
        "say": partial(words.worded, lang=lang),
        "headlines": partial(headlines, lang=lang),
        "finding_words": partial(finding_words, lang=lang),
        "input_cell": partial(input_cell, lang=lang),
        "table_view": partial(table_view, lang=lang, links=links),
        "chart_views": partial(chart_views, lang=lang),
    }
    return _templates().get_template(template).render(helpers | content)


@cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__name__),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.globals.update(
        colours=colours,
        words=words,
        cards_abreast=cards_abreast,
        version=__version__,
        fixed_inputs=msg("In the workbook these inputs can be changed, and the table follows them."),
        filter_rows=msg("Filter the rows"),
        kind=lambda block: type(block).__name__,
        base64=lambda text: base64.b64encode(text.encode()).decode(),
    )
    return environment
