"""Text and numbers as files have them: printable ASCII, and whole numbers as people write them."""

from __future__ import annotations

import re
import unicodedata

from ..reporting.log import Log, kinds

LARGEST = 2**62
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}(?:([, \u00a0\u202f'])[0-9]{3})(?:\1[0-9]{3})*")
_AMBIGUOUS = re.compile(r"[+-]?[1-9][0-9]{0,2}\.[0-9]{3}")
_DECIMAL_ZERO = re.compile(r"(.*[0-9])\.0*")
_PLAIN = re.compile(r"[+-]?[0-9]{1,19}")


def _ascii_letter(letter: str) -> str:
    name = unicodedata.name(letter, "")
    if name.startswith("GREEK") and " LETTER " in name:
        word = name.rpartition(" ")[2].replace("LAMDA", "LAMBDA")
        return word.capitalize() if "CAPITAL" in name else word.lower()
    plain = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
    return plain if plain and plain.isprintable() else f"&#{ord(letter)};"


def flat_text(text: str, log: Log) -> str:
    """Return text on one line of printable ASCII."""
    if text.isascii() and text.isprintable():
        return " ".join(text.split()) if "  " in text else text.strip()
    flat = " ".join(text.split())
    if not (flat.isascii() and flat.isprintable()):
        flat = "".join(one if " " <= one <= "~" else _ascii_letter(one) for one in flat)
        log.lose(kinds.NON_ASCII, f"{text[:40]!r}")
    elif flat != text.strip() and not text.isprintable():
        log.lose(kinds.LINE_BREAKS, f"{text[:40]!r}")
    return " ".join(flat.split())


def encodable(text: str) -> str:
    """Replace what UTF-8 cannot hold, such as half of a surrogate pair."""
    return text if text.isascii() else text.encode(errors="replace").decode()


def plain_number(text: str | None) -> int | None:
    return int(text) if text and len(text) < 19 and text.isdigit() and text.isascii() else None


def whole_number(text: str | None, what: str, line: int | None, log: Log) -> int | None:
    """Read a coordinate or length. The result is ``None`` only after a logged failure."""
    if (number := plain_number(text)) is not None:
        return number
    given = (text or "").strip()
    if _AMBIGUOUS.fullmatch(given):
        cause = f"{what} is {given!r}, where the point may mark decimals or thousands"
        log.fail(kinds.AMBIGUOUS_NUMBER, cause, line)
        return None
    digits = found[1] if (found := _DECIMAL_ZERO.fullmatch(given)) else given
    if grouped := _GROUPED.fullmatch(digits):
        digits = digits.replace(grouped[1], "")
    if not _PLAIN.fullmatch(digits) or abs(int(digits)) >= LARGEST:
        log.fail(kinds.WRONG_VALUE.fill(value="a whole number"), f"{what} is {given[:40]!r}", line)
        return None
    if digits != given:
        log.warn(kinds.ODD_NUMBER, f"{what} {given!r} is {digits}", line)
    return int(digits)
