import pytest

import bioxmlio
from tests.browser import CHROMIUM, IGV_JS, OpenPage, chromium


@pytest.fixture(scope="module")
def browser():
    pytest.importorskip("playwright")
    if not (CHROMIUM and IGV_JS.is_file()):
        pytest.skip("it needs Chromium, and the path of igv.min.js in BIOXMLIO_IGV_JS")
    with chromium() as started:
        yield started


@pytest.fixture
def show(browser, tmp_path):
    opened = []

    def show(source, *, served=IGV_JS, width=1340, **options):
        bioxmlio.plot(source, tmp_path / "page.html", **options)
        opened.append(OpenPage(browser, tmp_path / "page.html", served, width=width))
        return opened[-1]

    yield show
    for page in opened:
        assert page.errors == []
        assert all("/npm/igv@" in address for address in page.requests)
        page.page.close()
