"""A protein that we worked out from the residues is no evidence for them."""

import io
import pickle
import subprocess
import sys
from collections import Counter
from copy import deepcopy
from dataclasses import asdict

import pytest
from Bio import SeqIO
from Bio.Seq import Seq

import bioxmlio
from bioxmlio import CodingChecks
from tests.documents import game, game_gene, game_span, gff3
from tests.helpers import CORPUS, ENVIRONMENT, needs_shared, parsed, the, written

YEAST = CORPUS / "other-tools/bioperl_NC_001133.gff3"
ROWS = gff3("s . mRNA 1 12 . + . ID=t", "s . CDS 1 12 . + 0 ID=c;Parent=t")
UNSTORED = f"{ROWS}##FASTA\n>s\nATGAAACCCTAA\n"


def verdicts(source, **options):
    genome = bioxmlio.Genome(source, **options)
    return Counter(one.verdict for one in genome.transcripts if one.cds)


def counts(source, **options):
    return bioxmlio.convert(source, io.StringIO(), to_format="gtf", **options).coding


@pytest.mark.parametrize("path", [pytest.param(YEAST, marks=needs_shared), None])
def test_it_stays_unchecked_by_every_route(path, tmp_path):
    source = path or tmp_path / "a.gff3"
    if not path:
        source.write_text(UNSTORED)
    total = 94 if path else 1
    records = list(SeqIO.parse(source, "gff3"))
    for name in ("b.gff3", "b.db", "b.gb", "b.chaos.xml"):
        bioxmlio.write(records, tmp_path / name)
    routes = [source, records, deepcopy(records), pickle.loads(pickle.dumps(records))]
    routes += [bioxmlio.to_db(source, ":memory:"), list(map(bioxmlio.rederive, records))]
    for route in (*routes, *tmp_path.glob("b.*")):
        assert set(verdicts(route)) == {"unchecked"}, route
        assert counts(route) == CodingChecks(unchecked=total), route
        assert bioxmlio.info(route)["coding"] == asdict(CodingChecks(unchecked=total)), route


def test_in_another_process(tmp_path):
    (tmp_path / "a.pickle").write_bytes(pickle.dumps(parsed(UNSTORED)))
    program = (
        "import pickle, sys, bioxmlio\n"
        "records = pickle.load(open(sys.argv[1], 'rb'))\n"
        "print(bioxmlio.Genome(records).transcripts[0].verdict)"
    )
    command = [sys.executable, "-c", program, tmp_path / "a.pickle"]
    assert subprocess.check_output(command, env=ENVIRONMENT, text=True) == "unchecked\n"


def test_the_table_after_rederive():
    handle = io.StringIO()
    bioxmlio.convert(io.StringIO(UNSTORED), handle, to_format="tsv", rederive=True)
    assert ("unchecked" in handle.getvalue(), "confirmed" in handle.getvalue()) == (True, False)


def test_a_stored_protein_of_a_record_is_counted():
    records = parsed(UNSTORED.replace("Parent=t", "Parent=t;translation=MKP"))
    assert counts(records) == CodingChecks(confirmed=1)


@pytest.mark.parametrize("options", [{}, {"genetic_code": 4}])
def test_it_is_contradicted_once_the_residues_change(options):
    (record,) = parsed(UNSTORED)
    record.seq = Seq("ATGAAAGGGTAA")
    for route in (record, io.StringIO(written(record, "gff3")), bioxmlio.to_db(record, ":memory:")):
        assert verdicts(route, **options) == {"contradicted": 1}


def test_a_standard_output_has_no_mark():
    for format in ("gff3", "genbank", "embl", "gtf", "tbl"):
        assert "translation_from" not in written(parsed(UNSTORED), format, standard=True)


def test_files_of_a_release_count_as_they_did():
    text = written(parsed(UNSTORED), "gff3")
    assert verdicts(io.StringIO(text.replace(";translation_from=residues", ""))) == {"confirmed": 1}
    assert "translation_from" in text


@pytest.mark.parametrize(
    ("residues", "option", "protein"),
    [
        ("", {"fasta": {"s": "ATGAAATAACCCGGGTAG"}}, "MK"),
        ("ATGAAATGACCCTAAGGG", {"genetic_code": 4}, "MKWP"),
    ],
)
def test_a_cds_of_game_ends_at_the_first_stop_whenever_it_is_known(residues, option, protein):
    text = game(game_gene(game_span(1, 3, "start_codon"), game_span(1, 18)), residues, 18)
    records = parsed(text)
    before = str(the(records[0], "CDS").location)
    for route in (io.StringIO(text), records, bioxmlio.to_db(records, ":memory:")):
        (transcript,) = bioxmlio.Genome(route, **option).transcripts
        assert (transcript.protein, len(transcript.cds)) == (protein, 3 * len(protein) + 3)
    assert str(the(records[0], "CDS").location) == before


@pytest.mark.parametrize("residues", ["ATGAAACCCTAGTAA", "ATGAAACCCTAAG"])
@pytest.mark.parametrize("format", ["gff3", "genbank", "game", "chaos"])
def test_nor_does_it_contradict_itself(residues, format):
    records = parsed(f"{ROWS.replace('12', str(len(residues)))}##FASTA\n>s\n{residues}\n")
    for route in (records, io.StringIO(written(records, format))):
        assert verdicts(route) == {"unchecked": 1}


def test_a_clipped_cds_is_judged_whole_even_as_one_gene_of_a_database(tmp_path):
    (record,) = parsed(UNSTORED.replace("Parent=t", "Parent=t;translation=MKP"))
    piece = bioxmlio.crop(record, 3, 12)
    bioxmlio.write(piece, tmp_path / "a.db")
    for route in (piece, tmp_path / "a.db"):
        assert bioxmlio.Genome(route)["t"].transcripts[0].verdict == "unchecked"


def test_a_stored_protein_that_the_new_code_does_not_deny_is_restored():
    text = gff3("s . CDS 1 15 . + 0 ID=c;translation=MXWP") + "##FASTA\n>s\nATGAAATGACCCTAA\n"
    for route in (io.StringIO(text), parsed(text), bioxmlio.to_db(parsed(text), ":memory:")):
        (transcript,) = bioxmlio.Genome(route, genetic_code=4).transcripts
        assert (transcript.protein, transcript.verdict) == ("MXWP", "unchecked")
