"""Text for formats that hold only printable ASCII."""

from __future__ import annotations

import unicodedata

from ..errors import Log


def _ascii_letter(letter: str) -> str:
    name = unicodedata.name(letter, "")
    if name.startswith("GREEK") and " LETTER " in name:
        word = name.rpartition(" ")[2].replace("LAMDA", "LAMBDA")
        return word.capitalize() if "CAPITAL" in name else word.lower()
    plain = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
    return plain if plain and plain.isprintable() else f"&#{ord(letter)};"


def flat_text(text: str, log: Log) -> str:
    """Return text on one line of printable ASCII."""
    if text.isascii() and text.isprintable() and " " not in text:
        return text
    flat = " ".join(text.split())
    if not (flat.isascii() and flat.isprintable()):
        flat = "".join(one if " " <= one <= "~" else _ascii_letter(one) for one in flat)
        log.lose("characters outside printable ASCII, which were spelt out", f"{text[:40]!r}")
    elif flat != text.strip() and not text.isprintable():
        log.lose("line breaks and tabs in text, which became spaces", f"{text[:40]!r}")
    return " ".join(flat.split())


def encodable(text: str) -> str:
    """Replace what UTF-8 cannot hold, such as half of a surrogate pair."""
    return text if text.isascii() else text.encode(errors="replace").decode()
