"""Each document of ``data/whole`` uses all of its format, and all of it is data."""

import io
import re
from copy import deepcopy

import pytest
from Bio import Phylo
from lxml import etree

import bioxmlio
from tests.helpers import DATA, SHARED, needs_shared, parsed, written
from tests.xml_values import local, root_of

WHOLE = {
    "game": DATA / "whole/whole.game.xml",
    "chaos": DATA / "whole/whole.chaos.xml",
    "xff": DATA / "whole/whole.xff",
    "phyloxml": DATA / "whole/whole.phyloxml",
}
SPECS = SHARED / "specs"
XS = "{http://www.w3.org/2001/XMLSchema}"
# These annotations hold what only the writers read.
NOT_DATA = ("game", "chaos", "xff", "fingerprint")
OTHER_WORDS = {
    "TRUE": "", "true": "false", "false": "true", "less_than": "greater_than", "-": "+",
    "greater_than": "less_than", "DNA": "AA", "RNA": "AA", "protein": "dna", "1": "-1", "-1": "1",
    "cytological": "linear", "linear": "ordering", "query": "peer", "subject": "peer",
    "peer": "subject", "mixed": "other", "species": "genus", "paralogy": "orthology",
    "xsd:string": "xsd:token", "xsd:decimal": "xsd:double", "annotation": "other",
    "clade": "other", "phylogeny": "other", "LUCFI": "LUCFA",
}  # fmt: skip
pytestmark = pytest.mark.filterwarnings("ignore::bioxmlio.BioXMLWarning")


def names_in(root):
    """Give each element as ``parent/name``, and each attribute as ``element/@name``."""
    found = set()
    for element in root.iter("*"):
        found.update(f"{local(element.tag)}/{local(child.tag)}" for child in element)
        found.update(f"{local(element.tag)}/@{local(key)}" for key in element.attrib)
    return found


def dtd_of(name):
    text = re.sub("<!--.*?-->", "", (SPECS / name).read_text("latin-1"), flags=re.S)
    # An entity may stand inside a declaration only in a file of its own.
    for key, meaning in re.findall(r'<!ENTITY\s+%\s+(\w+)\s+"(.*?)"\s*>', text, re.S):
        text = text.replace(f"%{key};", meaning)
    return etree.DTD(io.StringIO("\n".join(re.findall("<!(?:ELEMENT|ATTLIST).*?>", text, re.S))))


def named_in(content):
    if content is None:
        return set()
    return {content.name} - {None} | named_in(content.left) | named_in(content.right)


def defined_by_dtd(name):
    """An element that is neither a container nor in one can stand nowhere."""
    found = set()
    for element in dtd_of(name).iterelements():
        found.update(named_in(element.content))
        found.update(f"{element.name}/@{one.name}" for one in element.iterattributes())
        if named_in(element.content):
            found.add(element.name)
    return found


def defined_by_phyloxml():
    schema = etree.parse(SPECS / "phyloxml-1.20.xsd")
    types = {one.get("name"): one for one in schema.findall(XS + "complexType")}
    found = set()
    for element in schema.iter(XS + "element"):
        if (kind := types.get(local(element.get("type", "")))) is not None:
            name = element.get("name")
            found.update(f"{name}/{one.get('name')}" for one in kind.iter(XS + "element"))
            found.update(f"{name}/@{one.get('name')}" for one in kind.iter(XS + "attribute"))
    return found


def defined_by_xff():
    """The proposal's schema is not well-formed."""
    text = (SPECS / "xff-proposal.txt").read_text()
    return set(re.findall(r'<xsd:(?:element|attribute) name="(\w+)', text))


@needs_shared
@pytest.mark.parametrize("format", WHOLE)
def test_a_document_uses_all_that_its_specification_defines(format):
    used = names_in(root_of(WHOLE[format].read_bytes()))
    used |= {part.lstrip("@") for name in used for part in name.split("/")}
    defined = {
        "game": lambda: defined_by_dtd("game-1.0-dtd.txt"),
        "chaos": lambda: defined_by_dtd("chaos.dtd"),
        "xff": defined_by_xff,
        "phyloxml": defined_by_phyloxml,
    }[format]()
    assert len(defined) > 10
    assert defined - used == set()


@needs_shared
def test_the_documents_are_valid():
    schema = etree.XMLSchema(etree.parse(SPECS / "phyloxml-1.20.xsd"))
    schema.assertValid(etree.parse(WHOLE["phyloxml"]))
    # Both DTDs name an element that they do not declare, and Chaos has no place for another.
    for format, name, odd in (
        ("game", "game-1.0-dtd.txt", "element map$"),
        ("chaos", "chaos.dtd", "export_module_cvs_id|feature_cvterm"),
    ):
        dtd = dtd_of(name)
        dtd.validate(etree.parse(WHOLE[format]))
        faults = [one.message for one in dtd.error_log if "not determinist" not in one.message]
        assert [text for text in faults if not re.search(odd, text)] == []


def public(value):
    """Give all that a user can reach, as plain values."""
    if isinstance(value, dict):
        return {key: public(one) for key, one in value.items() if key not in NOT_DATA}
    if isinstance(value, list | tuple):
        return [public(one) for one in value]
    if type(value).__module__.startswith(("Bio.Phylo", "bioxmlio")) or hasattr(value, "journal"):
        names = [name for name in dir(value) if name in vars(value) or name in ("color", "width")]
        fields = {name: public(getattr(value, name)) for name in names if name[0] != "_"}
        return (float(value), fields) if isinstance(value, float) else fields
    return repr(value)


def data_of(root, format):
    text = etree.tostring(root)
    if format == "phyloxml":
        return public(Phylo.read(io.BytesIO(text), "phyloxml-lossless"))
    return list(map(data_of_record, parsed(text, format)))


def data_of_record(record):
    features = [[one.type, one.location, one.qualifiers] for one in record.features]
    residues = str(record.seq) if record.seq.defined else len(record)
    names = [record.id, record.name, record.description, record.dbxrefs]
    return public([names, residues, record.annotations, features])


def changed(text):
    if text in OTHER_WORDS:
        return OTHER_WORDS[text]
    if found := re.fullmatch(r"(.*?)([0-9]+)", text):
        return f"{found[1]}{int(found[2]) + 1}"
    return text + "A"


def with_each_value_changed(root):
    for number, element in enumerate(root.iter("*")):
        own = [] if element is root else [f"{local(element.getparent().tag)}/{local(element.tag)}"]
        keys = [None] * bool((element.text or "").strip()) + list(element.attrib)
        for key in keys:
            other = deepcopy(root)
            twin = list(other.iter("*"))[number]
            if key is None:
                twin.text = changed(twin.text.strip())
            else:
                twin.set(key, changed(twin.get(key)))
            yield (own[0] if key is None else f"{local(element.tag)}/@{local(key)}"), other


# Here these only repeat what their element stands in, or the sequence that its spans name.
REPEATS = {
    "annotation/@seq",
    "computational_analysis/@seq",
    "feature_set/@annotation",
    "map_position/@seq",
}


@pytest.mark.parametrize("format", WHOLE)
def test_each_kind_of_value_changes_what_users_can_reach(format):
    root = root_of(WHOLE[format].read_bytes())
    before = data_of(root, format)
    shown, tried = set(), set()
    for name, other in with_each_value_changed(root):
        tried.add(name)
        if name not in shown and data_of(other, format) != before:
            shown.add(name)
    assert tried - shown == (REPEATS if format == "game" else set())


@pytest.mark.parametrize("format", ["game", "chaos", "xff"])
@pytest.mark.parametrize("way", ["game", "chaos", "gff3"])
def test_a_whole_document_comes_back(format, way):
    records = list(bioxmlio.parse(WHOLE[format]))
    again = parsed(written(records, way), way)
    if way != format:
        # Formats differ in what they can say of a cDNA or a hit.
        for record in records + again:
            record.annotations.pop("sequences", None)
    assert list(map(data_of_record, again)) == list(map(data_of_record, records))


def test_references_decide_where_nothing_else_does():
    span = "<span><start>1</start><end>9</end></span>"
    place = f'<seq_relationship type="query">{span}</seq_relationship>'
    exon = f"<feature_span><type>exon</type>{place}</feature_span>"
    first, second = parsed(
        f"""<game><seq id="s" length="90" focus="true"/><seq id="t" length="90" focus="true"/>
        <seq id="u" length="90" focus="true"/><annotation id="g" seq="s"/>
        <feature_set id="g-RA" annotation="g"><type>transcript</type>{exon}</feature_set>
        <map_position type="linear" seq="t"><map>X</map>
          <span><start>11</start><end>100</end></span></map_position>
        <computational_analysis seq="t"><program>scan</program><result_set>{place}</result_set>
        </computational_analysis></game>"""
    )[:2]
    assert [(one.id, one.qualifiers.get("Parent")) for one in first.features] == [
        ("g", None),
        ("g-RA", ["g"]),
        ("g-RA:exon", ["g-RA"]),
    ]
    assert [one.type for one in second.features] == ["match"]
    assert second.annotations["placements"][0]["start"] == 10
