"""What a fast path reads from the text is what the general way reads from the tree."""

import random
from collections import Counter

import pytest

from tests.benchmarks import generate
from tests.both_ways import both_ways
from tests.helpers import THOROUGHNESS

DESCRIBED = (
    "<type>transcript</type><property><type>a</type><value>é &amp; b</value></property>\n"
    '<comment id="c"><text>x</text><person>y</person></comment><name>second</name>'
)
# Each may break the document, hide a part of it, or move a part to another parent.
INSERTS = [
    *"& < > \" ' ]]> \x0b \x00 é \r \r\n \t 0 - &amp; &#10; <x/> <x> </x> <!-- --> <?a?>".split(
        " "
    ),
    *(" ", "<![CDATA[", "<?a ", "?>", ' xmlns="urn:x"', ' id="1"', "<p:x/>", "<span_type/>"),
    *("<feature/>", "<result_set/>", "<annotation/>", "<name>n</name>", "<type>t</type>"),
]
WRAPPERS = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<x>", "</x>"), ("<?a ", "?>")]


def document(format):
    text = "".join(getattr(generate, format)(generate.regions(2, 6000, 3, 15)))
    text = text.replace("<result_span>", '<result_span id="twice">', 9)
    return text.replace("<type>transcript</type>", DESCRIBED, 2)


@pytest.mark.parametrize(
    ("format", "expected"),
    [("game", {"Result": 6}), ("chaos", {"Row": 74, "Relationship": 65})],
)
@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_usual_elements_take_the_fast_path(format, expected, ending):
    taken = Counter()
    quickly, generally = both_ways(document(format).replace("\n", ending).encode(), taken)
    assert quickly == generally
    assert [len(record["features"]) for record in quickly[0]] == [39, 39]
    # Chaos meets each shape once in the general way.
    assert all(taken[kind] >= count - 2 for kind, count in expected.items()), taken


def damaged(text, chance):
    for _ in range(chance.choice((1, 1, 2))):
        start = chance.randrange(len(text))
        if chance.random() < 0.6:
            start = max(text.find(chance.choice("<>"), start) + chance.randrange(2), 0)
        if chance.random() < 0.75:
            text = text[:start] + chance.choice(INSERTS) + text[start + (chance.random() < 0.2) :]
            continue
        tag = chance.choice(["annotation", "result_set", "feature_span", "feature", "feature_set"])
        start = max(text.find(f"<{tag}", start), 0)
        end = text.find(f"</{tag}>", start) + len(tag) + 3
        before, after = chance.choice(WRAPPERS)
        text = text[:start] + before + text[start:end] + after + text[end:]
    return text


@pytest.mark.parametrize("format", ["game", "chaos"])
def test_damage_gives_the_same_records_or_error(format, cases=30 * THOROUGHNESS):
    text, kinds = document(format), Counter()
    for seed in range(cases):
        chance = random.Random(seed)
        data = damaged(text, chance).encode()
        options = {"chunk": chance.choice((97, 700, 9000)), "recover": seed % 10 == 0}
        quickly, generally = both_ways(data, **options)
        assert quickly == generally, seed
        kinds[len(quickly)] += 1
    assert min(kinds[2], kinds[3]) > cases // 10
