"""GFF3, GTF and GenBank as other programs write them."""

import io
import shutil
import subprocess
from collections import defaultdict

import gffutils
import pytest
from Bio import SeqIO

import bioxmlio
from tests.helpers import (
    CORPUS,
    as_genbank,
    assert_same,
    corpus,
    each,
    needs_shared,
    of_type,
    spans,
    written,
)

pytestmark = needs_shared
FILES = [path for path in corpus("other-tools") if path.suffix in (".gff3", ".gtf")]


@pytest.mark.skipif(not shutil.which("gffread"), reason="gffread is not installed")
@each(FILES)
def test_the_cds_are_those_that_gffread_finds(path):
    found = defaultdict(list)
    output = subprocess.run(["gffread", path], capture_output=True, text=True, check=True).stdout
    for row in [line.split("\t") for line in output.splitlines() if "\tCDS\t" in line]:
        found[row[0], row[8]].append((int(row[3]) - 1, int(row[4]), int(row[6] + "1")))
    ours = [
        (one.id, sorted(spans(cds))) for one in bioxmlio.parse(path) for cds in of_type(one, "CDS")
    ]
    assert ours
    assert sorted(ours) == sorted((seqid, sorted(parts)) for (seqid, _), parts in found.items())


def test_bioperls_phases_give_no_internal_stop():
    record = as_genbank(bioxmlio.read(CORPUS / "other-tools/bioperl_NC_001133.gff3"))
    assert len(of_type(record, "CDS")) == 94
    for cds in of_type(record, "CDS"):
        assert cds.qualifiers["codon_start"] == ["1"]
        assert cds.qualifiers["translation"] == [cds.extract(record.seq).translate(cds=True)]


@each([path for path in FILES if path.suffix == ".gtf"])
@pytest.mark.filterwarnings("ignore:It appears you have")
def test_gtf_and_its_database_give_the_same_records(path, tmp_path):
    gffutils.create_db(str(path), str(tmp_path / "a.db")).conn.close()
    assert_same(list(bioxmlio.parse(path)), list(bioxmlio.parse(tmp_path / "a.db")))


@each([*corpus("genbank"), CORPUS / "other-tools/arab1.gb"])
def test_our_translations_are_ncbis(path):
    record = bioxmlio.read(path)
    stated = [cds.qualifiers.pop("translation", None) for cds in of_type(record, "CDS")]
    back = SeqIO.read(io.StringIO(written(record, "genbank")), "genbank")
    for cds, protein in zip(of_type(back, "CDS"), stated, strict=True):
        if "exception" not in cds.qualifiers:
            assert cds.qualifiers.get("translation") == protein
