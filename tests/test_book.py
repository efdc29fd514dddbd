"""The rendered book, read in a real browser.

SPU_TEST_BOOK names a built book; without it, one is rendered from the notebooks' saved outputs.
SPU_TEST_BROWSER names Chromium or Chrome; without it, one is looked for on the PATH.
"""

import itertools
import json
import math
import os
import re
import shutil
import subprocess
import sys
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread
from urllib.parse import unquote, urlsplit

import pandas as pd
import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect, sync_playwright
from sphinx_external_toc.parsing import parse_toc_yaml

import spu_lib
from spu_book.page import number
from spu_book.studies import STUDIES
from spu_lib import NSGA2, SMSEMOA, OneJumpZeroJump, theory

ROOT = Path(__file__).parents[1]
PAGES = list(parse_toc_yaml(ROOT / "_toc.yml"))
NOTEBOOKS = sorted(path.stem for path in ROOT.glob("notebooks/*.ipynb"))
BROWSERS = ("chromium", "chromium-browser", "google-chrome")

# The text that a reader sees or can unfold, less code and typeset maths.
PROSE = """() => {
    const article = document.querySelector("article").cloneNode(true);
    article.querySelectorAll("pre, code, .sig, mjx-container, script").forEach(e => e.remove());
    return article.textContent;
}"""
RAW_MARKUP = re.compile(r".{0,30}(?:\$|\\[a-zA-Z(\[]|\{(?:doc|cite|prf)[:}]|\*\*).{0,30}")


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    if built := os.environ.get("SPU_TEST_BOOK"):
        return Path(built).resolve()
    folder = tmp_path_factory.mktemp("book")
    builder = Path(sys.executable).with_name("jupyter-book")
    command = [builder, "build", ROOT, "--path-output", folder, "--warningiserror", "--keep-going"]
    subprocess.run(command, env=os.environ | {"SPU_BOOK_PREVIEW": "1"}, check=True)
    return folder / "_build" / "html"


@pytest.fixture(scope="module")
def documents(book):
    paths = [book / f"{name}.html" for name in PAGES]
    return {path: BeautifulSoup(path.read_text("utf-8"), "html.parser") for path in paths}


@pytest.fixture(scope="module")
def site(book):
    class QuietHandler(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=book)) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture(scope="module")
def browser():
    path = os.environ.get("SPU_TEST_BROWSER") or next(filter(None, map(shutil.which, BROWSERS)), "")
    if not path:
        pytest.skip("no browser: install Chromium, or name one in SPU_TEST_BROWSER")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-quic"])


@pytest.fixture
def page(browser, site):
    """A phone-sized tab. A request to another host is stopped; that or any error fails the test."""
    faults = []

    def refuse(route):
        faults.append(f"request to {route.request.url}")
        route.abort()

    with browser.new_context(viewport={"width": 400, "height": 800}) as context:
        context.route(re.compile(rf"^(?!{re.escape(site)})https?:"), refuse)
        tab = context.new_page()
        tab.on("pageerror", lambda error: faults.append(str(error)))
        tab.on("console", lambda line: line.type == "error" and faults.append(str(line)))
        yield tab
    assert not faults


def visit(page, url):
    page.goto(url)
    page.evaluate("() => MathJax.startup.promise.then(() => document.fonts.ready).then(() => 0)")
    return page


@pytest.fixture
def explorer(page, book):
    """Opened from disk, as after `make book`."""
    return visit(page, (book / "book" / "explorer.html").as_uri())


def test_every_notebook_is_a_page():
    assert {f"notebooks/{name}" for name in NOTEBOOKS} <= set(PAGES)


def test_every_study_has_its_cost_listed():
    listed = re.findall(r"^\| `([a-z\d-]+)` \|", (ROOT / "book/rerun.md").read_text("utf-8"), re.M)
    assert set(listed) == set(STUDIES)


def test_links_lead_somewhere(documents):
    anchors = {path: {tag["id"] for tag in soup.select("[id]")} for path, soup in documents.items()}
    broken = []
    for path, soup in documents.items():
        for link in soup.select("article a[href], nav.bd-links a[href]"):
            url = urlsplit(link["href"])
            target = (path.parent / unquote(url.path)).resolve() if url.path else path
            found = not url.fragment or url.fragment in anchors.get(target, ())
            if not url.scheme and not (target.is_file() and found):
                broken.append((path.name, link["href"]))
    assert not broken


def test_figures_have_alternative_text_and_tables_a_download(documents):
    for path, soup in documents.items():
        for image in soup.select("article img"):
            assert len(image["alt"].split()) >= 4, path.name
        assert len(soup.select("a.table-download")) >= len(soup.select("article table")), path.name


def test_api_page_lists_every_public_name(book, documents):
    listed = {tag["id"] for tag in documents[book / "book" / "api.html"].select("[id]")}
    names = {f"{module.__name__}.{name}" for module in (spu_lib, theory) for name in module.__all__}
    constants = {"spu_lib.theory", "spu_lib.theory.BOUNDS"}
    assert names - constants <= listed


def test_theorems_carry_the_papers_numbers(documents):
    selector = ".proof:is(.theorem, .lemma) .caption-number"
    titles = [tag.text.strip() for soup in documents.values() for tag in soup.select(selector)]
    assert titles == ["Theorem 1", "Lemma 2", "Theorem 3", "Theorem 4", "Lemma 5", "Theorem 6"]


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_notebook_can_be_downloaded(book, documents, name):
    path = book / "notebooks" / f"{name}.html"
    download = path.parent / documents[path].select_one("a.btn-download-source-button")["href"]
    assert download.suffix == ".ipynb"
    assert download.read_bytes() == (ROOT / "notebooks" / download.name).read_bytes()


@pytest.mark.parametrize("name", PAGES)
def test_page_reads_well_on_a_phone(page, site, name):
    visit(page, f"{site}{name}.html")
    page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
    prose = page.evaluate(PROSE)
    assert len(prose.split()) > 30
    assert not RAW_MARKUP.findall(prose)
    assert not page.locator("mjx-merror, mjx-mtext[style*='red']").all_text_contents()
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    assert page.evaluate("document.documentElement.scrollWidth") <= 400


def test_front_page_opens_from_disk(page, book):
    page.goto((book / "index.html").as_uri())
    expect(page.locator("article img")).to_be_visible()


def test_table_downloads_as_csv(page, site):
    visit(page, f"{site}notebooks/verdicts.html")
    with page.expect_download() as download:
        page.locator("a.table-download").first.click()
    rows = page.locator("article table").first.locator("tbody tr").count()
    assert len(pd.read_csv(download.value.path())) == rows > 0


def test_search_finds_stepping_stones(page, site):
    page.goto(f"{site}search.html?q=stepping+stone")
    hit = page.locator("#search-results a[href*='notebooks/stepping_stones']")
    expect(hit.first).to_be_visible(timeout=30_000)


def test_chart_is_drawn_beside_typeset_maths(explorer):
    expect(explorer.locator("div.math mjx-container").first).to_be_visible()
    curve = explorer.locator("#sliders .curve.bound").bounding_box()
    assert curve["width"] > 150 and curve["height"] > 50
    assert explorer.locator("#sliders .point").count() >= 4


def enter(explorer, **values):
    for name, value in values.items():
        box = explorer.locator(f"input[type=number][data-parameter={name}]")
        box.fill(str(value))
        box.blur()


@pytest.mark.parametrize("name", ["n", "k", "mu", "p_s", "p_c"])
def test_slider_changes_numbers_and_chart(explorer, name):
    def state():
        bound = explorer.locator("[data-number=best-bound]").inner_text()
        return bound, explorer.locator("#sliders svg").inner_html()

    enter(explorer, n=60, k=20, mu=8, p_s=0.25, p_c=0.5)
    before = state()
    explorer.locator(f"#slider-{name}").press("ArrowRight")
    assert all(old != new for old, new in zip(before, state(), strict=True))


def test_typed_nonsense_is_brought_within_limits(explorer):
    enter(explorer, n=20, k=500, mu=-3, p_s=7, p_c="")
    enter(explorer, n=11)
    boxes = explorer.locator("#sliders input[type=number]").all()
    assert [box.input_value() for box in boxes[:4]] == ["11", "5", "2", "1"]
    assert "NaN" not in explorer.locator("#sliders").inner_html()


@pytest.mark.parametrize(
    ("algorithm", "problem"),
    [
        (SMSEMOA(mu=5, p_s=0.5, archive=True), OneJumpZeroJump(n=60, k=14)),
        (NSGA2(mu=136, p_s=0.25, p_c=0), OneJumpZeroJump(n=20, k=3)),
    ],
)
def test_shown_numbers_are_the_librarys(explorer, algorithm, problem):
    explorer.select_option("#algorithm", algorithm.name)
    explorer.select_option("#target", "front")
    explorer.set_checked("[name=archive]", algorithm.archive)
    enter(explorer, n=problem.n, k=problem.k, mu=algorithm.mu, p_s=algorithm.p_s, p_c=algorithm.p_c)

    M = theory.best_stones(problem.k, theory.stone_cost(algorithm))
    explicit = math.exp(theory.log_explicit_bound(algorithm, problem, "front", M))
    expect(explorer.locator("[data-number=best-stones]")).to_have_text(str(M))
    expect(explorer.locator("[data-number=best-bound]")).to_have_text(number(explicit))
    for key, bound in theory.BOUNDS.items():
        if bound.algorithm == algorithm.name:
            card = explorer.locator(f"[data-bound='{key}']")
            term = math.exp(bound.log_term(algorithm, problem))
            expect(card.locator("output")).to_have_text(number(term))
            failed = [chip.get_attribute("data-condition") for chip in card.locator(".fails").all()]
            assert set(failed) == set(bound.failed(algorithm, problem))


def test_formulas_agree_with_the_library_on_a_grid(explorer):
    cases, expected = [], []
    for kind, (n, k), mu, p_s, p_c, archive, target in itertools.product(
        (SMSEMOA, NSGA2),
        ((5, 2), (20, 3), (30, 11), (60, 14), (200, 60), (200, 99)),
        (3, 5, 8, 36, 136, 1000),
        (0, 0.1, 1 / 6, 0.25, 0.5),
        (0, 0.5, 1),
        (False, True),
        ("ones", "front"),
    ):
        algorithm, problem = kind(mu=mu, p_s=p_s, p_c=p_c, archive=archive), OneJumpZeroJump(n, k)
        bounds = {key: b for key, b in theory.BOUNDS.items() if b.algorithm == algorithm.name}
        setting = {"n": n, "k": k, "mu": mu, "p_s": p_s, "p_c": p_c, "archive": archive}
        conditions = {key: list(bound.conditions) for key, bound in bounds.items()}
        cases.append([setting | {"algorithm": algorithm.name, "target": target}, conditions])
        C = theory.stone_cost(algorithm)
        stones = [theory.paper_stones(k, C), theory.best_stones(k, C)]
        row = [C, theory.threshold(C), *stones]
        row += [theory.log_explicit_bound(algorithm, problem, target, M) for M in stones]
        for bound in bounds.values():
            failed = bound.failed(algorithm, problem)
            row += [bound.log_term(algorithm, problem), *(c in failed for c in bound.conditions)]
        expected.append(list(map(float, row)))

    script = """cases => JSON.parse(cases).map(([s, bounds]) => {
        const stones = [theory.paperStones(s), theory.bestStones(s)];
        return [
            theory.stoneCost(s), theory.threshold(s), ...stones,
            ...stones.map(M => theory.explicitBound(s, M)),
            ...Object.entries(bounds).flatMap(([key, conditions]) =>
                [theory.terms[key](s), ...conditions.map(c => +!theory.conditions[c](s))]),
        ].join();
    })"""
    found = explorer.evaluate(script, json.dumps(cases))
    for case, ours, theirs in zip(cases, expected, found, strict=True):
        assert list(map(float, theirs.split(","))) == pytest.approx(ours, rel=1e-9), case


def test_player_crosses_the_gap(explorer):
    crossings = explorer.evaluate("explorerData.crossings")
    n, k = crossings["n"], crossings["k"]
    plain, stochastic = (
        [frame["ones"][frame["ancestor"]] for frame in run["frames"]] for run in crossings["runs"]
    )
    assert not any(n - k < ones < n for ones in plain)
    assert any(n - k < ones < n for ones in stochastic)

    status = explorer.locator("#player output").last
    for ones in stochastic:
        expect(status).to_contain_text(f"has {ones} ones")
        explorer.click("#player [name=next]")
    assert plain[-1] == stochastic[-1] == n
    explorer.click("#player [name=play]")
    expect(status).to_contain_text("step 1 of")
    expect(explorer.locator("#player input")).not_to_have_value("0")
