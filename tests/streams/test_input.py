"""Each form that a file may take gives what the clean file gives."""

import bz2
import gzip
import io
import lzma
import re

import pytest

import bioxmlio
from bioxmlio.streams import source
from tests.helpers import (
    DATA,
    EXAMPLES,
    assert_same,
    facts,
    of_type,
    parsed,
    record_of,
    run_in_a_process,
    spans,
    the,
    warns,
    written,
)

NOTE = "Grün’s α"
DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'
CLEAN = {
    "game": (EXAMPLES / "tile1.game.xml").read_text().replace("ltn", "NOTE"),
    "chaos": (EXAMPLES / "tile2.chaos.xml").read_text().replace("Its span", "NOTE"),
    "chado": (DATA / "cases/chado/region.chado.xml").read_text().replace("First.", "NOTE"),
    "xff": (EXAMPLES / "promoter.xff").read_text().replace("TATA box", "NOTE"),
    "phyloxml": (EXAMPLES / "family.phyloxml").read_text().replace("glow protein 1", "NOTE"),
    "gff3": (EXAMPLES / "domains.gff3").read_text().replace("Name=Linker", "Name=NOTE"),
    "gtf": (DATA / "cases/genes/stop_outside_cds.gtf").read_text().replace("abc", "NOTE"),
    "genbank": (DATA / "released/source.gb").read_text().replace("a; b", "NOTE"),
}
XML = ["game", "chaos", "chado", "xff", "phyloxml"]


def clean(format, note=NOTE):
    return CLEAN[format].replace("NOTE", note)


def assert_reads_as_clean(data, format, note=NOTE, **options):
    expected = parsed(clean(format, note))
    assert note in repr([facts(record) for record in expected])
    assert_same(
        expected,
        list(bioxmlio.parse(data if hasattr(data, "read") else io.BytesIO(data), **options)),
    )


def declaring(text, encoding):
    return text.replace(
        DECLARATION, f'<?xml version="1.0" encoding="{encoding}"?>' if encoding else ""
    )


class Pipe(io.RawIOBase):
    """Gives a few bytes at a time, and cannot seek."""

    def __init__(self, data):
        self._data = io.BytesIO(data)

    def readable(self):
        return True

    def readinto(self, buffer):
        return self._data.readinto(memoryview(buffer)[:7])


FORMS = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: declaring(text, "UTF-16").encode("utf-16"),
    "utf-16 declared as utf-8": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "utf-8 declared as utf-16": lambda text: declaring(text, "UTF-16").encode(),
    "utf-8 declared as latin-1": lambda text: declaring(text, "ISO-8859-1").encode(),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank lines first": lambda text: f"\n \n{text}".encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
}


@pytest.mark.parametrize("format", CLEAN)
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("wrap", [io.BytesIO, Pipe])
def test_forms(format, form, wrap):
    assert_reads_as_clean(wrap(FORMS[form](clean(format))), format)


@pytest.mark.parametrize("format", CLEAN)
@pytest.mark.parametrize("declared", ["", "UTF-8", "US-ASCII", "ISO-8859-1", "windows-1252"])
@pytest.mark.parametrize(("note", "encoding"), [("Grün", "latin-1"), ("Grün’s €", "cp1252")])
def test_western_encodings(format, declared, note, encoding):
    assert_reads_as_clean(declaring(clean(format, note), declared).encode(encoding), format, note)


def test_a_guessed_encoding_is_named_and_strict_refuses_it():
    data = clean("game", "Grün").encode("latin-1")
    with warns("Windows-1252.*line .*0xFC"):
        parsed(data)
    with pytest.raises(bioxmlio.FormatError, match="Windows-1252"):
        parsed(data, strict=True)


@pytest.mark.parametrize("format", CLEAN)
def test_standard_input(format):
    result = run_in_a_process(
        "convert", "-", "-", "--to", "gff3", input=gzip.compress(clean(format).encode()), text=False
    )
    assert result.stdout.decode() == written(parsed(clean(format)), "gff3")


def with_prefix(text, declare):
    text = re.sub(r' xmlns="[^"]*"', "", text)
    text = re.sub(r"<(/?)(\w+)([ />])", r"<\1old:\2\3", text)
    return re.sub(
        r"(<old:\w+)", r'\1 xmlns:old="urn:example:old"' if declare else r"\1", text, count=1
    )


def with_doctype(text, subset=""):
    return text.replace(DECLARATION, f'{DECLARATION}<!DOCTYPE x SYSTEM "missing.dtd"{subset}>')


XML_FORMS = {
    "no namespace": lambda text: re.sub(r' xmlns="[^"]*"', "", text),
    "a default namespace": lambda text: re.sub(
        r"<(game|chaos|chado)\b", r'<\1 xmlns="urn:example:n"', text
    ),
    "a prefix": lambda text: with_prefix(text, declare=True),
    "an undeclared prefix": lambda text: with_prefix(text, declare=False),
    "a missing dtd": with_doctype,
    "undeclared entities": lambda text: text.replace(NOTE, "Gr&uuml;n&rsquo;s &agr;"),
    "a declared entity": lambda text: with_doctype(text, ' [<!ENTITY n "Grün’s &agr;">]').replace(
        NOTE, "&n;"
    ),
    "cdata": lambda text: text.replace(NOTE, f"<![CDATA[{NOTE}]]>"),
    "comments and instructions": lambda text: text.replace(NOTE, "Gr<!-- &no; -->ün’<?mail x?>s α"),
    "padding": lambda text: re.sub(r">([^<\s][^<]*)<", r">\n\t \1 \n<", text),
    "upper case": lambda text: re.sub(
        r'(?<=<type>)\w+(?=</type>(?!<value))|(?<= type=")(query|subject|protein)',
        lambda m: m[0].upper(),
        text,
    ),
    "grouped numbers": lambda text: re.sub(
        r'(<(?:start|end|nbeg|nend)>\d+|(?:start|stop)="\d+)(\d{3})\b', r"\1,\2", text
    ),
    "decimal numbers": lambda text: re.sub(
        r'(<(?:start|end|nbeg|nend|strand)>\d+|(?:start|stop|from|length)="\d+)', r"\1.0", text
    ),
}


@pytest.mark.parametrize("format", XML)
@pytest.mark.parametrize("form", XML_FORMS)
@pytest.mark.parametrize("recover", [False, True])
def test_xml_forms(format, form, recover):
    assert_reads_as_clean(XML_FORMS[form](clean(format)).encode(), format, recover=recover)


def test_gff3_forms():
    text = clean("gff3")
    for changed in (
        re.sub(r"\t(\d+)\t(\d+)\t", r"\t \1.0\t\2 \t", text).replace(";", " ; "),
        text.replace("polypeptide_domain", "POLYPEPTIDE_DOMAIN").replace("GLOW\n", "GLOW;\n\n"),
        text.replace("\t", " "),
    ):
        assert_reads_as_clean(changed.encode(), "gff3")


@pytest.mark.parametrize("size", [1, 5, 64])
def test_chunks_may_end_anywhere(size, monkeypatch):
    monkeypatch.setattr(source, "CHUNK_BYTES", size)
    monkeypatch.setattr(source, "_HEAD_BYTES", size)
    text = clean("game", "<![CDATA[&agr;]]>]<!-- <![CDATA[ --> &agr;é").replace("\n", "\r\n")
    assert the(record_of(text.encode(), "game")[:2000], "gene").qualifiers["Alias"] == ["&agr;] αé"]


@pytest.mark.parametrize("number", ["1.740", "17,40", "1740.5", "soon", ""])
def test_a_doubtful_number_is_refused(number):
    with pytest.raises(bioxmlio.FormatError, match=f"line \\d+.*{number!r}"):
        parsed(clean("game").replace(">1740<", f">{number}<", 1))


@pytest.mark.parametrize("format", XML)
@pytest.mark.parametrize(
    ("damage", "note"),
    [
        (lambda text: text, "A & B <2"),
        (
            lambda text: text.replace("</name>", "</nam>", 1).replace("</source>", "</sorce>", 1),
            "fine",
        ),
        (lambda text: re.sub("</(name|source)>", "", text, count=1), "fine"),
        (
            lambda text: (
                re.sub(r'(length|start|rooted)="(\w+)"', r"\1=\2", text) + "-- \nsent by mail"
            ),
            "fine",
        ),
    ],
)
def test_recover(format, damage, note):
    data = damage(clean(format, note)).encode()
    with pytest.raises(bioxmlio.FormatError, match="recover"):
        parsed(data)
    with warns(r"malformed XML.*line \d+"):
        assert_same(
            parsed(clean(format, note.replace("&", "&amp;").replace("<", "&lt;"))),
            parsed(data, recover=True),
        )


def test_recover_never_takes_half_a_number():
    text = clean("game")
    record = record_of(text[: text.index("<end>2850") + 7], recover=True)
    assert [spans(one) for one in of_type(record, "exon")][-1] == [(2100, 2300, 1)]
