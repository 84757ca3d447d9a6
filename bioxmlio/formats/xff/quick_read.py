"""Reads features of the usual shape at speed.

lxml has parsed the feature, and patterns then match lxml's own serialisation of it. That costs
far less than visiting each child. Anything else goes the general way, with the same result.
"""

from __future__ import annotations

import re
from functools import lru_cache

from lxml import etree

from ...records.feature_types import so_name
from ...records.features import Location, Pair, Qualifiers, span
from ...records.locations import in_transcription_order, joined
from ...roundtrip.corrections import PREFIX
from ...streams.xml_in import PLAIN_TEXT, Element
from .vocabulary import NAMESPACE, PROPERTY_NAMESPACE

# Depth below the top feature, id, type, location, qualifiers and corrections.
Quick = tuple[int, str, str, Location, Qualifiers, list[Pair]]
_DEEPEST = 20
_STRANDS = {"+": 1, "-": -1, None: None}
_SPAN = re.compile(r'start="([0-9]+)" stop="([0-9]+)"')
_PROPERTY = re.compile(rf'prop key="([^"&]+)">{PLAIN_TEXT}<')
_CLOSE = re.compile(r"</featureSet></(?:strandedF|f)eature>")
_ID = r'(?: id="([^"&\s]+)")?'


@lru_cache(maxsize=16)
def _feature_pattern(prefixes: str) -> re.Pattern[str]:
    return re.compile(
        rf'<(?:strandedF|f)eature(?: xmlns[^=]*="[^"]*")*{_ID}(?: strand="([+-])")?{_ID}>'
        rf"<type>{PLAIN_TEXT}</type>(?:<source>{PLAIN_TEXT}</source>|<source/>)<location>"
        r'<span start="([0-9]{1,18})" stop="([0-9]{1,18})"/>'
        r'((?:<span start="[0-9]{1,18}" stop="[0-9]{1,18}"/>)*)</location>'
        rf'(?:<details>((?:<(?:{prefixes})prop key="[^"]+">[^<]+</[^>]+>)*)</details>)?'
        r"(?:(<featureSet>)|</(?:strandedF|f)eature>)"
    )


def property_prefixes(feature_set: Element) -> str:
    """Give a pattern for the prefixes that ``prop`` may have in a feature set."""
    own = (NAMESPACE, PROPERTY_NAMESPACE)
    names = [name for name, uri in feature_set.nsmap.items() if name and uri in own]
    return "|".join(f"{re.escape(name)}:" for name in names) or "(?!)"


def read_quickly(element: Element, prefixes: str) -> list[Quick] | None:
    text = etree.tostring(element, encoding=str, with_tail=False)
    next_feature = _feature_pattern(prefixes).match
    features: list[Quick] = []
    position = depth = 0
    while depth or not features:
        found = next_feature(text, position)
        if found is None:
            found = _CLOSE.match(text, position)
            if found is None:
                return None
            position, depth = found.end(), depth - 1
            continue
        position = found.end()
        key, sign, late_key, word, source, start, stop, more, details, opens = found.groups()
        low, high, strand = int(start) - 1, int(stop), _STRANDS[sign]
        if low >= high or so_name(word) != word or depth > _DEEPEST:
            return None
        location = span(low, high, strand)
        if more:
            ends = [(int(start) - 1, int(stop)) for start, stop in _SPAN.findall(more)]
            if any(low >= high for low, high in ends):
                return None
            parts = [location, *(span(low, high, strand) for low, high in ends)]
            location = joined(in_transcription_order(parts))
        qualifiers: Qualifiers = {"source": [source]} if source else {}
        patches = []
        if details:
            pairs = _PROPERTY.findall(details)
            if len(pairs) != details.count("</"):
                return None
            for name, value in pairs:
                if name in qualifiers:
                    qualifiers[name].append(value)
                elif name.startswith(PREFIX):
                    patches.append((name, value))
                else:
                    qualifiers[name] = [value]
            if "ID" in qualifiers or "Parent" in qualifiers:
                return None
        features.append((depth, key or late_key or "", word, location, qualifiers, patches))
        depth += bool(opens)
    return features
