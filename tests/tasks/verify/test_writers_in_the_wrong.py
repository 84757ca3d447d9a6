"""A writer cannot excuse itself. Each of these has a fault, and its checksum is right."""

import re
from copy import deepcopy

import pytest

import bioxmlio
from bioxmlio.formats import bed
from bioxmlio.formats.genbank import standard
from bioxmlio.formats.gff import gtf_writer
from bioxmlio.reporting import kinds
from bioxmlio.tasks import write
from tests.helpers import EXAMPLES, ROOT, the

TILE = EXAMPLES / "tile1.game.xml"


@pytest.fixture
def verified(monkeypatch, tmp_path):
    """Verify an output whose writer first does ``fault`` with a copy of each item."""

    def verified(name, fault=None, source=TILE, **options):
        def faulty(items, log):
            for item in items:
                copy = deepcopy(item)
                fault(item, copy, log)
                yield copy

        def write_with_fault(items, format, output):
            return write_items(faulty(items, output.log) if fault else items, format, output)

        write_items = write.write_items
        with monkeypatch.context() as patch:
            patch.setattr(write, "write_items", write_with_fault)
            report = bioxmlio.convert(source, tmp_path / name, verify=True, force=True, **options)
        return report.verdict, " ".join(map(str, report.comparison.differences))

    return verified


def without_wick(kind):
    def fault(record, copy, log):
        copy.features = [one for one in copy.features if "wick" not in str(one.qualifiers)]
        if kind:
            log.lose(kind, of=[one for one in record.features if "wick" in str(one.qualifiers)])

    return fault


@pytest.mark.parametrize("name", "a.gff3 a.gb a.gtf a.bed a.game a.chaos a.xff a.db".split())
@pytest.mark.parametrize(
    "kind", [None, "GTF_FEATURES", "TRANS_SPLICED", "LOST_OFF_SEQUENCE", "UNEXTRACTED"]
)
def test_a_sound_gene_cannot_be_left_out_under_any_kind(verified, name, kind):
    assert verified(name, lambda *_: None)[0] != "failed"
    verdict, words = verified(name, without_wick(kind and kinds.CATALOGUE[kind]))
    assert verdict == "failed" and "wick" in words


def test_a_loss_that_another_format_may_have_is_no_excuse(verified):
    def fault(record, copy, log):
        copy.features = [one for one in copy.features if "match" not in one.type]
        log.lose(kinds.GTF_FEATURES, of=the(record, "match"))

    assert verified("a.gff3", fault)[0] == "failed"


def test_a_declared_loss_must_be_true(verified):
    def fault(record, copy, log):
        log.lose(kinds.PARTIAL_RESIDUES, of=record)

    verdict, words = verified("a.gb", fault)
    assert verdict == "failed" and "not true" in words


@pytest.mark.parametrize("name", "a.gff3 a.gb a.game a.chaos a.xff a.db".split())
def test_a_qualifier_cannot_be_changed(verified, name):
    def fault(record, copy, log):
        copy.features[0].qualifiers["Name"] = ["other"]

    verdict, words = verified(name, fault)
    assert verdict == "failed" and "lantern" in words


def test_a_respelling_must_keep_each_value(verified, monkeypatch):
    source = EXAMPLES / "tile2.chaos.xml"
    record = bioxmlio.read(source)
    the(record, "CDS").qualifiers["product"] = ["lamp protein"]
    assert verified("a.gb", source=record, standard=True)[0] == "complete"
    monkeypatch.setattr(standard, "_LINKS", standard._LINKS | {"product"})
    monkeypatch.setattr(gtf_writer, "_OF_CDS", ("protein_id",))
    for name in ("a.gb", "a.gtf"):
        verdict, words = verified(name, source=record, standard=True)
        assert verdict == "failed" and "lamp protein" in words


def test_bed_is_not_judged_by_its_own_writer(verified, monkeypatch):
    blocks = bed._blocks
    monkeypatch.setattr(bed, "_blocks", lambda parts: [one[1:] for one in blocks(parts)])
    assert verified("a.bed")[0] == "failed"


def test_an_extracted_sequence_must_be_that_of_its_gene(verified, monkeypatch):
    from bioxmlio.genes.products import Extractor

    residues = Extractor._residues
    monkeypatch.setattr(Extractor, "_residues", lambda *given: residues(*given)[1:])
    for what in ("protein", "cds", "transcript"):
        assert verified("a.fa", extract=what)[0] == "failed"


def test_a_support_cannot_be_dropped_in_silence_or_in_name_only(verified, monkeypatch, tmp_path):
    from bioxmlio.formats.newick.writer import TreeWriter

    source = tmp_path / "in.nwk"
    source.write_text("((a:1,b:1)90:1,c:1);")
    with_support = TreeWriter._with_support

    def in_name_only(self, label, clade, notes):
        self._log.lose(kinds.NAMED_CONFIDENCE, of=clade)
        return with_support(self, label, clade, notes)

    for fault in (in_name_only, lambda self, label, *_: label):
        monkeypatch.setattr(TreeWriter, "_with_support", fault)
        assert verified("a.nwk", source=source)[0] == "failed"


PAGES = dict.fromkeys("newick nhx nexus nexml newick-standard nexus-standard".split(), "trees")
PAGES |= {"gff3-standard": "standard", "genbank-standard": "standard", "extract": "fasta"}


def test_each_page_lists_just_the_losses_that_can_be_declared():
    declarable = {}
    for name, kind in kinds.CATALOGUE.items():
        # These two cannot be read back.
        for output in set(kind.outputs) - {"tbl", "tsv"}:
            declarable.setdefault(PAGES.get(output, output), set()).add(name)
    listed = {
        path.stem: set(" ".join(names).split())
        for path in (ROOT / "docs/formats").glob("*.md")
        if (names := re.findall("<!-- ([A-Z_ ]+) -->", path.read_text("utf-8")))
    }
    assert listed == declarable
