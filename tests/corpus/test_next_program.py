"""The programs that users run next take what we make of each real GAME, Chaos and Chado file."""

import gzip
from functools import cache

import pytest
from Bio import SeqIO

import bioxmlio
from tests.helpers import CORPUS, SHARED, corpus, each, needs, needs_shared, of_type, type_complaint
from tests.peers import INSDC_KEYS, gffread_proteins, insdc_faults, output_of

pytestmark = needs_shared
FILES = corpus("game", "chaos", "chado")
OTHERS = corpus("genbank", "gff3", "other-tools")


@cache
def records_of(path):
    return list(bioxmlio.parse(path))


def converted(path, target, **options):
    bioxmlio.write(records_of(path), target, **options)
    return target


def coding(record):
    """A feature does not say codon_start if that is 1."""
    return sorted(
        (
            str(cds.location),
            *(cds.qualifiers.get(key, ["1"]) for key in ("codon_start", "translation")),
        )
        for cds in of_type(record, "CDS")
    )


def test_our_table_of_keys_is_the_specification():
    assert INSDC_KEYS.read_text() == (SHARED / "specs" / "insdc-keys.tsv").read_text()


@each(FILES + OTHERS)
@pytest.mark.parametrize("format", ["genbank", "embl"])
def test_standard_output_keeps_to_insdc_and_has_the_same_cds(path, format, tmp_path):
    default = SeqIO.parse(converted(path, tmp_path / "a", format=format), format)
    standard = SeqIO.parse(converted(path, tmp_path / "b", format=format, standard=True), format)
    for ours, one, other in zip(records_of(path), default, standard, strict=True):
        assert insdc_faults(one, only_mandatory=True) == insdc_faults(other) == []
        assert coding(one) == coding(other)
        assert len(coding(one)) == len(of_type(ours, "CDS"))


def test_standard_genbank_says_what_ncbi_says(tmp_path):
    path = converted(CORPUS / "chaos/bdgp_AE003644.chaos.xml", tmp_path / "a.gb", standard=True)
    ours, theirs = (SeqIO.read(one, "genbank") for one in (path, CORPUS / "genbank/AE003644.gb"))
    assert ours.id == theirs.id
    for key in ("organism", "source", "data_file_division", "comment", "molecule_type"):
        assert ours.annotations[key] == theirs.annotations[key]
    assert ours.features[0].qualifiers == theirs.features[0].qualifiers

    def named(record, kind):
        keys = ("gene", "locus_tag", "product", "protein_id", "translation")
        return sorted(
            (str(one.location), [one.qualifiers.get(key, []) for key in keys])
            for one in of_type(record, kind)
        )

    for kind in ("gene", "tRNA", "CDS"):
        assert named(ours, kind) == named(theirs, kind)
    assert {str(one.location) for one in of_type(ours, "mRNA")} <= {
        str(one.location) for one in of_type(theirs, "mRNA")
    }
    shown = [part for one in of_type(ours, "mRNA") for part in one.location.parts]
    assert not [exon for exon in of_type(ours, "exon") if exon.location in shown]


@each(FILES)
def test_gb_io_and_biotite_read_the_default_genbank(path, tmp_path):
    gb_io = pytest.importorskip("gb_io")
    genbank = pytest.importorskip("biotite.sequence.io.genbank")
    (record,) = records_of(path)
    target = str(converted(path, tmp_path / "a.gb"))
    (theirs,) = gb_io.load(target)
    assert sum(one.kind == "CDS" for one in theirs.features) == len(of_type(record, "CDS"))
    assert theirs.sequence.decode() == (str(record.seq).lower() if record.seq.defined else "")
    locus = genbank.get_locus(genbank.GenBankFile.read(target))
    # Older releases of biotite give a tuple.
    assert (locus[1] if isinstance(locus, tuple) else locus.length) == len(record)


@needs("extractfeat")
@each(FILES)
@pytest.mark.parametrize("name", ["a.gb", "a.embl"])
@pytest.mark.parametrize("standard", [False, True])
def test_emboss_finds_every_cds(path, name, standard, tmp_path):
    (record,) = records_of(path)
    wanted = [cds.extract(record.seq) for cds in of_type(record, "CDS") if record.seq.defined]
    if wanted:
        converted(path, tmp_path / name, standard=standard)
        output_of("extractfeat", name, "cds.fa", "-type", "CDS", "-join", "-auto", cwd=tmp_path)
        found = [one.seq.upper() for one in SeqIO.parse(tmp_path / "cds.fa", "fasta")]
        assert sorted(found) == sorted(bases.upper() for bases in wanted)


@needs("gt")
@needs("tabix")
@needs("bedtools")
@each(FILES + OTHERS + corpus("xff")[:2])
def test_indexers_and_validators_take_the_standard_gff3(path, tmp_path):
    target = converted(path, tmp_path / "a.gff3.gz", standard=True)
    text = gzip.decompress(target.read_bytes()).decode()
    rows = [line for line in text.splitlines() if not line.startswith("#")]
    assert not any(word in text for word in ("##FASTA", "translation=", "bioxmlio"))
    assert type_complaint(target) == ""
    if rows:
        output_of("tabix", "-p", "gff", target)
        assert output_of("tabix", target, *output_of("tabix", "-l", target)) == rows
        assert sorted(output_of("bedtools", "sort", "-i", target)) == sorted(rows)


@needs("gffread")
@each([*FILES, CORPUS / "other-tools/arab1.gb", CORPUS / "genbank/AE003644.gb"])
def test_gffread_gives_our_proteins(path, tmp_path):
    (record,) = records_of(path)
    ours = sorted(str(one.seq) for one in bioxmlio.extract(record, "protein"))
    if ours and record.seq.defined:
        assert len(ours) == len(of_type(record, "CDS"))
        assert gffread_proteins(path, tmp_path) == ours
