"""Makes the manual's pictures of pages: ``python -m tools.make_screenshot``."""

import os
import shutil
import tempfile
from pathlib import Path

from bioxmlio.cli import main as command
from tests.browser import OpenPage, chromium

ROOT = Path(__file__).resolve().parent.parent


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        os.chdir(folder)
        shutil.copytree(ROOT / "examples/archive", "archive")
        command("plot archive archive.html --region tile1:1-3000".split())
        shown = OpenPage(browser, "archive.html", height=400, width=1200)
        shown.page.evaluate("igvBrowser.updateViews()")
        shown.page.screenshot(path=ROOT / "docs/browser.png")
        command("convert archive archive.gff3 --verify --report proof.html".split())
        page = browser.new_page(viewport={"width": 1000, "height": 640})
        page.goto(Path("proof.html").resolve().as_uri())
        page.screenshot(path=ROOT / "docs/proof.png")
        os.chdir(ROOT)


if __name__ == "__main__":
    main()
