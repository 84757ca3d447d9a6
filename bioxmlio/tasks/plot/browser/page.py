"""Writes the page: a frame of HTML, igv.js or its address, our script, and the data."""

from __future__ import annotations

import base64
import gzip
import html
import json
import os
import re
from importlib.resources import files
from pathlib import Path
from string import Template

from ....reporting.errors import FormatError
from ....reporting.wording import printable
from ....streams.target import open_path
from .data import Data

IGV_ADDRESS = "https://cdn.jsdelivr.net/npm/igv@3.8.10/dist/igv.min.js"
# The browser runs what it gets from there only if it has this hash.
_IGV_HASH = "sha384-b/GRD1DJ3Dgldpe6xYBLC9PzuduzTcS8Mm+lklLhsxW/fSCZgZnEyZib80jgh1li"
# In a script, these would end the element, or hide its end.
_ENDS_SCRIPT = re.compile(r"<(?=/script|!--)", re.IGNORECASE)
# On residues, higher levels take five times as long and save a twentieth.
_COMPRESSION = 4
_SCRIPTS = ("places.js", "search.js", "contents.js", "tracks.js", "page.js")


def igv_element(local_copy: str | os.PathLike[str] | None) -> str:
    if local_copy is None:
        return f'<script src="{IGV_ADDRESS}" integrity="{_IGV_HASH}" crossorigin async></script>'
    script = Path(local_copy).read_text(encoding="utf-8", errors="replace")
    if "createBrowser" not in script:
        cause = "this is not igv.js; give dist/igv.min.js of the npm package igv"
        raise FormatError(cause, os.fspath(local_copy))
    escaped = _ENDS_SCRIPT.sub(r"\\x3C", script)
    return f"<script>{escaped}\n</script>"


def write_page(target: str | os.PathLike[str], title: str, igv: str, data: Data) -> None:
    packed = gzip.compress(json.dumps(data, separators=(",", ":")).encode(), _COMPRESSION, mtime=0)
    page = Template(_resource("page.html")).substitute(
        title=html.escape(printable(title, 200)),
        igv=igv,
        # Base64 has no sign that means anything in HTML, whatever the names and notes say.
        data=base64.b64encode(packed).decode(),
        script="".join(map(_resource, _SCRIPTS)),
    )
    with open_path(target) as handle:
        handle.write(page.encode())


def _resource(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")
