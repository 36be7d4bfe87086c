import html
import json
import os
import re
import subprocess

import matplotlib
import pytest
from lxml.html import fromstring

from fielddata.report.document import Charts, Column, Table
from fielddata.report.figures import draw
from fielddata.report.page import blocks_html, page_html, tables
from tests.output.documents import AWKWARD, document, life_charts, numbered, pareto, showcase

# Run in a frame of the given width, since a headless window cannot be made as narrow as a phone.
MEASURE = """<iframe style="width: %dpx" srcdoc="%s" onload="
    const page = this.contentDocument, root = page.documentElement;
    const labels = [...page.querySelectorAll('svg text')].filter(text => text.getClientRects().length);
    const outside = labels.filter(label => {
        const own = label.getBoundingClientRect(), chart = label.closest('svg').getBoundingClientRect();
        return Math.max(
            chart.left - own.left, own.right - chart.right, chart.top - own.top, own.bottom - chart.bottom
        ) > 1;
    });
    document.title = JSON.stringify({
        overflow: root.scrollWidth - root.clientWidth,
        outside: outside.map(label => label.textContent),
        smallest: Math.min(...labels.map(
            label => parseFloat(label.getAttribute('font-size')) * Math.hypot(label.getCTM().a, label.getCTM().b)
        )),
    })"></iframe>"""


@pytest.fixture(scope="module")
def page():
    return page_html(showcase())


def browse(chromium, path, *flags):
    quiet = (
        "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
        "--disable-component-update --disable-sync"
    )
    root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [
        chromium,
        *quiet.split(),
        *root,
        f"--user-data-dir={path.parent / 'profile'}",
        *flags,
        path.as_uri(),
    ]
    return subprocess.run(command, check=True, capture_output=True, timeout=300).stdout.decode()


def test_the_page_needs_nothing_else_and_its_links_lead_somewhere(page):
    tree = fromstring(page)
    assert [script.attrib for script in tree.xpath("//script")] == [{}]
    assert all(link.startswith(("#", "data:")) for _, _, link, _ in tree.iterlinks())
    assert [link[1:] for link in tree.xpath("//nav/a/@href")] == tree.xpath("//section/@id")
    assert len(tree.xpath("//figure[not(@class='on-phone')]/svg")) == 7


def test_users_text_stays_text_in_cells_and_charts(page):
    section = fromstring(page).xpath("//section")[-1]
    assert [cell.text_content() for cell in section.xpath(".//td")] == AWKWARD
    for chart in section.xpath(".//figure/svg"):
        assert set(AWKWARD) <= set(chart.xpath(".//text/text()"))
    assert not section.xpath(".//b")


def test_rows_left_out_are_counted_on_screen_and_on_paper(monkeypatch):
    monkeypatch.setattr(tables, "SCREEN_ROWS", 300)
    tree = fromstring(page_html(document(numbered(1000))))
    assert [len(body) for body in tree.xpath("//tbody")] == [200, 100]
    notes = [note.text for note in tree.xpath("//p[contains(@class, 'warning')]")]
    assert [note.split(".")[0] for note in notes] == ["Rows shown: 300 of 1,000", "Rows shown: 200 of 1,000"]


def test_a_fragment_styles_only_itself():
    tree = fromstring(blocks_html([Table([Column("Kг", [0.97684], "ratio")])], "uk"))
    assert tree.xpath("//td/text()") == ["0,9768"]
    selectors = re.findall(r"^\s*([^\s@{}][^{}\n]*)\{", tree.xpath("//style")[0].text, re.MULTILINE)
    assert len(selectors) > 20
    assert all(selector.startswith(".fielddata") for selector in selectors)


@pytest.mark.parametrize("width", [375, 1280])
def test_a_browser_shows_it_legibly_without_sideways_scrolling(page, chromium, tmp_path, width):
    path = tmp_path / "frame.html"
    path.write_text("<meta charset=utf-8>" + MEASURE % (width, html.escape(page)), encoding="utf-8")
    found = json.loads(fromstring(browse(chromium, path, "--dump-dom")).findtext(".//title"))
    assert (found["overflow"], found["outside"]) == (0, [])
    assert found["smallest"] >= 7


def test_a_figure_draws_every_chart_and_leaves_matplotlib_as_it_was():
    before = dict(matplotlib.rcParams)
    figure = draw([*life_charts()[:2], pareto(["_belt", r"$\unknown$"])], "en")
    assert figure._repr_png_().startswith(b"\x89PNG")
    legends = [[text.get_text() for text in axes.get_legend().get_texts()] for axes in figure.axes[:3]]
    assert legends == [["P*(t)", "90% bounds", "Weibull"], ["f*(t)", "Weibull"], ["_belt", "Cumulative"]]
    assert [bar.get_height() for bar in figure.axes[2].patches] == [900, 450]
    assert figure.axes[0].get_xlabel() == "Age, h"
    assert dict(matplotlib.rcParams) == before


def test_the_same_document_gives_the_same_page():
    source = document(Charts(life_charts()[:1]))
    assert page_html(source) == page_html(source)
