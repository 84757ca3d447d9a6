"""Opens our page in headless Chromium. Nothing reaches the network: igv.js comes from a file."""

import os
import shutil
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path

from matplotlib.image import imread

# dist/igv.min.js of the npm package igv, in the version that the page pins.
IGV_JS = Path(os.environ.get("BIOXMLIO_IGV_JS", "igv.min.js"))
# In its place, this leaves the request unanswered.
NEVER = object()
CHROMIUM = shutil.which("chromium")
WHITE = [255, 255, 255]


def shows(place, name, start, end):
    is_close = place[2] - place[1] < 3 * (end - start)
    return place[0] == name and place[1] <= start and end <= place[2] + 1 and is_close


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        flags = ["--no-sandbox", "--host-resolver-rules=MAP * ~NOTFOUND"]
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=flags)


class OpenPage:
    """A page as a user sees it. ``igv_js`` is what its request for a script is answered with."""

    def __init__(self, browser, path, igv_js=IGV_JS, height=900, width=1340):
        self.requests = []
        self.errors = []
        self._igv_js = igv_js
        self.page = browser.new_page(viewport={"width": width, "height": height})
        self.page.route("http*://**/*", self._answer)
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.goto(Path(path).resolve().as_uri(), wait_until="commit")
        self.page.wait_for_selector("#browser", state="attached")
        self.page.wait_for_function(
            "!document.getElementById('status')?.textContent.startsWith('Loading')", timeout=120_000
        )

    def _answer(self, route):
        self.requests.append(route.request.url)
        if self._igv_js is NEVER:
            return
        if self._igv_js and route.request.url.endswith(".js"):
            route.fulfill(path=self._igv_js, headers={"Access-Control-Allow-Origin": "*"})
        else:
            route.abort()

    def place(self):
        """Give the sequence in view, and its first and last base, counted from 0."""
        frame = "igvBrowser.referenceFrameList[0]"
        return self.page.evaluate(f"[{frame}.chr, {frame}.start, {frame}.end]")

    def search(self, text):
        self.page.evaluate("""() => {
            const search = igvBrowser.search;
            window.searched = false;
            igvBrowser.search = async (text) => {
                igvBrowser.search = search;
                return (window.searched = await search(text));
            };
        }""")
        self.page.fill("input.igv-search-input", text)
        self.page.keyboard.press("Enter")
        self.page.wait_for_function("window.searched")
        self.page.evaluate("igvBrowser.updateViews()")
        return self.place()

    def choices(self, where="#found"):
        """Give the first line of each button."""
        texts = self.page.locator(f"{where} button").all_inner_texts()
        return [text.splitlines()[0] for text in texts]

    def details(self, where="#found"):
        """Give the further lines of each button."""
        texts = self.page.locator(f"{where} button").all_inner_texts()
        return [text.splitlines()[1:] for text in texts]

    def choose(self, selector):
        """Click a choice or a link, and wait until the page has gone there."""
        self.page.evaluate("""() => {
            window.hasMoved = false;
            igvBrowser.on("locuschange", () => setTimeout(() => (window.hasMoved = true)));
        }""")
        self.page.locator(selector).first.click()
        self.page.wait_for_function("window.hasMoved")
        self.page.evaluate("igvBrowser.updateViews()")
        return self.place()

    def labels(self):
        """Give those of the first track, from left to right."""
        features = "igvBrowser.findTracks('type', 'annotation')[0].config.features"
        return self.page.evaluate(f"{features}.map((feature) => feature.name)")

    def reload(self):
        self.page.reload()
        self.page.wait_for_function("window.igvBrowser")

    def track_names(self):
        return [one for one in self.page.locator(".igv-track-label").all_text_contents() if one]

    def _track(self, number):
        labelled = self.page.locator(".igv-viewport").filter(
            has=self.page.locator(".igv-track-label").filter(has_text=self.track_names()[number])
        )
        return labelled.first

    def _point(self, number, base, depth):
        _, start, end = self.place()
        box = self._track(number).bounding_box()
        return box["x"] + (base - start) / (end - start) * box["width"], box["y"] + depth

    def click(self, number, base, depth=30):
        """Click in the first row of a track, and give the text of the popup."""
        self.page.mouse.click(*self._point(number, base, depth))
        popup = self.page.locator(".igv-track-popover:visible, .igv-ui-popover:visible").first
        return popup.text_content()

    def colour(self, number, base, depth):
        """Give the red, green and blue on the screen, so many pixels down a track."""
        self.page.evaluate("igvBrowser.updateViews()")
        x, y = self._point(number, base, depth)
        pixel = self.page.screenshot(clip={"x": int(x), "y": int(y), "width": 1, "height": 1})
        return [round(255 * float(one)) for one in imread(BytesIO(pixel))[0, 0, :3]]

    def residues(self, name, start, end):
        return self.page.evaluate("a => igvBrowser.genome.getSequence(...a)", [name, start, end])
