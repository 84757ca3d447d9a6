"""A curator's private note stays in default output, with its flag, and is not published."""

import base64
import copy
import gzip
import io
import pickle
import re
from contextlib import nullcontext, suppress

import pytest
from Bio.SeqFeature import Reference
from lxml import etree

import bioxmlio
from tests.documents import game, game_gene, game_property, game_span, gff3
from tests.helpers import CORPUS, DATA, facts, needs_shared, record_of, the, written

SECRET = "probably contamination"
PRIVATE = [
    f'<comment internal="true"><text>{SECRET}</text></comment>',
    f"<comment><text>{SECRET}</text><person>ab</person><internal>true</internal></comment>",
]
PUBLIC = '<comment internal="false"><text>well supported</text></comment>'


def document(private):
    gene = game_gene(private, PUBLIC, game_span(1, 9), game_span(1, 3, "start_codon"))
    return game(gene, "ATGAAATAA")


@pytest.mark.parametrize("private", PRIVATE)
@pytest.mark.parametrize("name", ["a.game", "a.chaos", "a.xff", "a.gff3", "a.gb", "a.embl", "a.db"])
def test_default_output_keeps_it_and_its_flag(name, private, tmp_path):
    bioxmlio.convert(io.StringIO(document(private)), tmp_path / name)
    record = bioxmlio.read(tmp_path / name)
    assert the(record, "mRNA").qualifiers["note"] == [SECRET, "well supported"]
    root = etree.fromstring(written(record, "game").encode())
    assert root.xpath("//comment[@internal='true' or internal='true']/text/text()") == [SECRET]
    assert len(root.xpath("//comment")) == 2


@pytest.mark.parametrize("private", PRIVATE)
@pytest.mark.parametrize("format", ["genbank", "embl", "gff3", "gtf"])
def test_standard_output_leaves_it_out_and_says_so(format, private):
    record, out = record_of(document(private)), io.StringIO()
    report = bioxmlio.write(record, out, format, standard=True)
    assert "contamination" not in out.getvalue()
    assert format == "gtf" or "well supported" in out.getvalue()
    (loss,) = [one for one in report.losses if "internal comments" in one.kind]
    assert (loss.count, loss.example) == (1, "that of t-RA")
    assert SECRET in the(record, "mRNA").qualifiers["note"]


def test_so_does_the_browser_page(tmp_path):
    with pytest.warns(bioxmlio.BioXMLWarning, match="1 internal comment"):
        bioxmlio.plot(io.StringIO(document(PRIVATE[0])), tmp_path / "a.html")
    packed = re.search("H4sI[A-Za-z0-9+/=]+", (tmp_path / "a.html").read_text())[0]
    data = gzip.decompress(base64.b64decode(packed)).decode()
    assert ("well supported" in data, SECRET in data) == (True, False)


MARKED = "unusual splice provisional (internal view only)"
STAMP = "::DATE:2004-01-12 11:13:36::TS:1073924016000"
ADDRESS = "curator@example.org"
# The arguments of ``convert`` for each public output.
PUBLIC_OUTPUTS = {
    **{name: {"standard": True} for name in ("a.gb", "a.embl", "a.gff3")},
    **{name: {} for name in ("a.gtf", "a.bed", "a.tbl", "a.tsv")},
    "a.faa": {"standard": True, "name_by": "comment"},
}


def flybase_document():
    comments = [game_property("comment", text + STAMP) for text in (MARKED, "well supported")]
    owners = [game_property("owner", name) for name in (ADDRESS, "initials")]
    spans = game_span(1, 9), game_span(1, 3, "start_codon")
    return game(game_gene(*comments, *owners, *spans), "ATGAAATAA")


def published(source, folder):
    """Give the text of each public output, with no spaces or line ends in it."""
    texts = {}
    for name, arguments in PUBLIC_OUTPUTS.items():
        # A file that has no residues has no proteins.
        with suppress(bioxmlio.FormatError) if name == "a.faa" else nullcontext():
            bioxmlio.convert(source, folder / name, **arguments)
            texts[name] = (folder / name).read_text()
    bioxmlio.plot(source, folder / "a.html")
    packed = re.search("H4sI[A-Za-z0-9+/=]+", (folder / "a.html").read_text())[0]
    texts["a.html"] = gzip.decompress(base64.b64decode(packed)).decode()
    return {name: re.sub(r"(?m)^FT|[\s_]|%20", "", text) for name, text in texts.items()}


def outputs_with(words, texts):
    return [name for name, text in texts.items() if words.replace(" ", "").lower() in text.lower()]


def counts_in(report):
    kinds = ("internal comments", "e-mail addresses", "time stamps")
    return [sum(loss.count for loss in report.losses if kind in loss.kind) for kind in kinds]


@pytest.mark.parametrize("stored", ["game", "chaos", "xff", "gff3", "gb", "embl", "db"])
def test_what_flybase_and_web_apollo_keep_private_is_kept_and_never_published(stored, tmp_path):
    path = tmp_path / f"stored.{stored}"
    assert counts_in(bioxmlio.convert(io.StringIO(flybase_document()), path)) == [0, 0, 0]
    qualifiers = the(bioxmlio.read(path), "mRNA").qualifiers
    assert qualifiers["comment"] == [MARKED + STAMP, "well supported" + STAMP]
    assert qualifiers["owner"] == [ADDRESS, "initials"]
    texts = published(path, tmp_path)
    for private in ("provisional", "internal view only", "example.org", "DATE:", "1073924016"):
        assert outputs_with(private, texts) == []
    for public in ("well supported", "initials"):
        assert {"a.gb", "a.embl", "a.gff3", "a.tbl", "a.html"} <= {*outputs_with(public, texts)}


@pytest.mark.parametrize("name", PUBLIC_OUTPUTS)
def test_the_report_counts_each(name, tmp_path):
    record = record_of(flybase_document())
    before = facts(copy.deepcopy(record))
    report = bioxmlio.write(record, tmp_path / name, **PUBLIC_OUTPUTS[name])
    assert counts_in(report) == [1, 1, 1]
    assert "provisional" not in str(report) and ADDRESS not in str(report)
    assert facts(record) == before


@pytest.mark.parametrize(
    "attribute",
    [
        "Note=secret (Internal View  Only).",
        "description=secret%0A(internal%0Aview only)",
        "Name=secret (internal view only)",
        "product=secret (internal view only)",
        "comment=text %3D secret%3B%3B person %3D ab%3B%3B internal %3D true",
        "owner=secret@localhost,other@example.org",
        "Owner=A Curator <secret@example.org>",
        # As the standard GenBank of 0.4.0 had it.
        "Note=owner: secret@example.org%3B status: Approved",
        "Note=status: Approved%3B owner: secret@example.org",
    ],
)
def test_it_is_found_under_any_key_and_on_any_row(attribute, tmp_path):
    rows = ["s . gene 1 20 . + . ID=g", "s . mRNA 1 20 . + . ID=t;Parent=g"]
    rows += [f"s . CDS {place} . + 0 ID=c;Parent=t" for place in ("1 6", "18 20")]
    rows += ["s . repeat_region 2 9 . + . ID=r"]
    text = gff3(*[row if "18 20" in row else f"{row};{attribute}" for row in rows])
    (tmp_path / "in.gff3").write_text(f"{text}##FASTA\n>s\nATGAAAGTCCCCCCCAGTAA\n")
    texts = published(tmp_path / "in.gff3", tmp_path)
    assert outputs_with("secret", texts) == []
    assert ("Approved" in attribute) == ("Approved" in texts["a.gb"])
    figure = bioxmlio.plot(tmp_path / "in.gff3")
    assert [label for label in figure.axes[0].texts if "secret" in label.get_text()] == []


def test_it_is_found_in_what_is_said_of_a_sequence(tmp_path):
    said = f"<description>{MARKED}</description>{game_property('comment', MARKED)}"
    said += game_property("clone", MARKED)
    hit = f'<seq id="hit"><description>{MARKED}</description><residues>ACGT</residues></seq>'
    (tmp_path / "in.game").write_text(game(hit, "ATGAAATAA", seq_extra=said))
    for name in ("a.gb", "a.fa"):
        bioxmlio.convert(tmp_path / "in.game", tmp_path / name, sequences="all")
        assert "provisional" in (tmp_path / name).read_text()
        bioxmlio.convert(tmp_path / "in.game", tmp_path / name, sequences="all", standard=True)
        assert "provisional" not in (tmp_path / name).read_text()


@pytest.mark.parametrize("format", ["genbank", "embl"])
def test_and_in_the_header_of_a_flat_file(format):
    record, reference = record_of(game("", "ATGAAATAA")), Reference()
    reference.title, reference.comment = "well supported", MARKED
    record.annotations |= {"references": [reference], "keywords": [MARKED, "well known"]}
    record.annotations["structured_comment"] = {"Curation": {"remark": MARKED, "by": "hand"}}
    text = written(record, format, standard=True)
    assert [words in text for words in ("provisional", "well supported", "well known", "hand")] == [
        False,
        True,
        True,
        True,
    ]
    assert reference.comment == MARKED


@pytest.mark.parametrize(
    ("comments", "kept"),
    [
        ([MARKED], ""),
        ([MARKED, "one; two", f"a, b; c: {MARKED}. More", "three"], "comment: one; two, three; "),
    ],
)
def test_the_public_part_stays_of_a_note_that_an_earlier_release_joined(comments, kept):
    record = record_of(gff3("s . repeat_region 1 9 . + . ID=r"))
    note = f"comment: {', '.join(comment + STAMP for comment in comments)}; symbol: w"
    record.features[0].qualifiers["note"] = [f"unit: u; {note}", note]
    notes = record_of(written(record, "gff3", standard=True)).features[0].qualifiers["note"]
    assert notes == [f"unit: u; {kept}symbol: w", f"{kept}symbol: w"]


def test_the_flag_in_an_old_database_is_kept_by_every_route():
    path = DATA / "released/version3.private.db"
    records = [*bioxmlio.from_db(path, "s:1-9"), bioxmlio.read(path)[0:15]]
    records += [record_of(written(bioxmlio.read(path), format)) for format in ("gff3", "game")]
    features = [*(the(record, "gene") for record in records), bioxmlio.Genome(path)["g"].feature]
    flagged = [feature.qualifiers["internal_note"] for feature in features]
    assert flagged == [["a secret that is flagged"]] * 5
    assert not re.search("bioxmlio:(?!for_apollo)", written(bioxmlio.read(path), "game"))


def test_standard_sequences_are_not_named_by_it():
    record = record_of(flybase_document())
    (protein,) = bioxmlio.extract(record, "protein", name_by="comment", standard=True)
    assert protein.id == "well_supported"


@pytest.mark.parametrize("name", ["private.db", "private.game.xml", "private.pickle"])
@pytest.mark.parametrize("version", [3, 4])
def test_it_is_found_in_what_a_release_stored(version, name, tmp_path):
    source = DATA / "released" / f"version{version}.{name}"
    if name.endswith("pickle"):
        source = pickle.loads(source.read_bytes())
    texts = published(source, tmp_path)
    assert outputs_with("secret", texts) == []
    assert "a.gb" in outputs_with("well supported", texts)
    assert counts_in(bioxmlio.convert(source, tmp_path / "a.tbl")) == [2, 1, 1]


@needs_shared
@pytest.mark.parametrize(
    ("name", "count"),
    [("flybase_AE003790.game.xml", 15), ("apollo_example.xml", 7), ("apollo_annot-types.xml", 2)],
)
def test_no_real_comment_is_published(name, count, tmp_path):
    path = CORPUS / "game" / name
    assert path.read_bytes().count(b"internal view only") == count
    record = bioxmlio.read(path, analyses=False)
    texts = published(record, tmp_path)
    assert outputs_with("internal view only", texts) == outputs_with("::DATE", texts) == []
    assert counts_in(bioxmlio.convert(record, tmp_path / "a.tbl"))[0] == count
    assert written(record, "gff3").count("internal view only") >= count
