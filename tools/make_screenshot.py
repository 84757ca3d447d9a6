"""Makes docs/browser.png. Run ``python -m tools.make_screenshot``; see CONTRIBUTING.md."""

import tempfile
from pathlib import Path

import bioxmlio
from tests.browser import OpenPage, chromium

ROOT = Path(__file__).resolve().parent.parent


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        page = Path(folder) / "tile1.html"
        bioxmlio.plot(ROOT / "examples/data/tile1.game.xml", page, "tile1:1-3000")
        shown = OpenPage(browser, page, height=345)
        shown.page.evaluate("igvBrowser.updateViews()")
        shown.page.screenshot(path=ROOT / "docs/browser.png")


if __name__ == "__main__":
    main()
