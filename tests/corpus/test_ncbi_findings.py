"""The problems of biology are those that NCBI's validator finds, on real genes and broken ones."""

import random
import re
import subprocess

import pytest
from Bio.Seq import MutableSeq, Seq
from Bio.SeqFeature import ExactPosition, SimpleLocation

import bioxmlio
from tests.documents import gff3
from tests.helpers import CORPUS, corpus, each, needs, needs_shared, record_of

pytestmark = [needs_shared, needs("tbl2asn")]

# Words of our problem, and NCBI's codes for it.
CODES = {
    "no start codon": "StartCodon",
    "no stop codon": "NoStop",
    "stop codon inside": "InternalStop",
    "splice site": "NotSpliceConsensus(?:Donor|Acceptor)",
    "few bases": "ShortIntron",
    "repeats another": "DuplicateFeat|FeatContentDup",
}


def feature_lines(key, location, qualifiers):
    """Give a feature as NCBI's table has it: each part from 5' to 3', and then the qualifiers."""
    parts = []
    for part in location.parts:
        ends = [(part.start, int(part.start) + 1), (part.end, int(part.end))][:: part.strand or 1]
        pairs = zip("<>", ends, strict=True)
        parts.append(
            [f"{'' if type(end) is ExactPosition else sign}{at}" for sign, (end, at) in pairs]
        )
    parts[0].append(key)
    return ["\t".join(part) for part in parts] + [
        f"\t\t\t{name}\t{text}" for name, text in qualifiers
    ]


def table_of(transcripts):
    lines = [">Feature s"]
    for number, transcript in enumerate(transcripts):
        product, cds = [("product", f"number{number}x")], transcript.cds_feature
        lines += feature_lines("mRNA", transcript.location, product)
        keys = ("codon_start", "transl_table", "transl_except", "exception")
        given = [(key, text) for key in keys for text in cds.qualifiers.get(key, ())]
        given += [("exception", "trans-splicing")] * ("trans_splicing" in cds.qualifiers)
        lines += feature_lines("CDS", cds.location, product + given)
    return "\n".join(lines) + "\n"


def by_ncbi(record, transcripts, folder):
    """Give each kind of finding with the number of its transcript."""
    organelles = [
        one for feature in record.features for one in feature.qualifiers.get("organelle", ())
    ]
    title = "".join(f" [location={one.rpartition(':')[2]}]" for one in organelles[:1])
    code = transcripts[0].cds_feature.qualifiers.get("transl_table", ["1"])[0]
    (folder / "x.fsa").write_text(
        f">s [organism=Exemplum fictum] [gcode={code}]{title}\n{record.seq}\n"
    )
    (folder / "x.tbl").write_text(table_of(transcripts))
    command = ["tbl2asn", "-i", "x.fsa", "-a", "s", "-V", "v"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=300)
    found = set()
    for line in (folder / "x.val").read_text().splitlines():
        for words in [one for one in CODES if re.search(rf"SEQ_FEAT\.(?:{CODES[one]})\]", line)]:
            number = int(re.search("FEATURE: [^:]*: number([0-9]+)x", line)[1])
            if words != "splice site" or is_odd_site(line, transcripts[number], record):
                found.add((words, number))
    return found


def is_odd_site(line, transcript, record):
    """NCBI does not know AT-AC, and also wants a splice site where a CDS is open."""
    position = int(re.search("position ([0-9]+)", line)[1])
    for intron in transcript.introns:
        if position in (intron.start, intron.end + 1):
            return not re.fullmatch("AT.*AC", str(intron.extract(record.seq)).upper())
    return False


def assert_same_findings(record, folder):
    """Give the kinds that were found."""
    genome = bioxmlio.Genome(record)
    transcripts = [one for one in genome.transcripts if one.cds and not one.gene.is_pseudo]
    if not (transcripts and record.seq.defined):
        return set()
    ours = {
        (words, number)
        for number, transcript in enumerate(transcripts)
        for words in CODES
        if any(words in problem for problem in transcript.problems)
    }
    theirs = by_ncbi(record, transcripts, folder)
    # NCBI also counts a CDS that two isoforms share, and an mRNA that has two CDS.
    shapes = [(str(one.location), str(one.cds)) for one in transcripts]
    twins = {("repeats another", n) for n, shape in enumerate(shapes) if shape in shapes[:n]}
    assert {finding for finding in ours if finding[0] == "repeats another"} == twins
    repeated = {shapes[n] for words, n in theirs if words == "repeats another"}
    assert {shapes[n] for _, n in twins} <= repeated
    assert ours - twins == {finding for finding in theirs if finding[0] != "repeats another"}
    return {words for words, _ in ours}


@each(corpus("game", "chaos", "chado", "genbank", "other-tools"))
def test_real_genes(path, tmp_path):
    for record in bioxmlio.parse(path, analyses=False):
        assert_same_findings(record, tmp_path)


def break_gene(transcript, bases, chance):
    """Change a codon or a splice site."""

    def put(parts, text):
        places = [(at, part.strand) for part in parts for at in part]
        for (at, strand), base in zip(places, text, strict=False):
            bases[at] = base if strand > 0 else str(Seq(base).complement())

    def codon(number):
        places = [transcript.from_cds(3 * number + offset) for offset in range(3)]
        return [SimpleLocation(at, at + 1, transcript.cds.strand) for at in places]

    how = chance.choice(["start", "stop", "inner", "donor", "acceptor", "GC"])
    if how in ("start", "stop", "inner"):
        number = {"start": 0, "stop": len(transcript.cds) // 3 - 1, "inner": 9}[how]
        put(codon(number), "TGA" if how == "inner" else chance.choice(["CCC", "GTG", "CTG"]))
    elif transcript.introns:
        intron = chance.choice(transcript.introns)
        places = [SimpleLocation(at, at + 1, intron.strand) for at in intron]
        put(places[-2:] if how == "acceptor" else places, "GC" if how == "GC" else "CA")


@pytest.mark.parametrize("seed", range(3))
def test_real_genes_with_broken_codons_and_splice_sites(seed, tmp_path):
    record = bioxmlio.read(CORPUS / "game/flybase_AE003790.game.xml", analyses=False)
    bases, chance = MutableSeq(record.seq), random.Random(seed)
    for transcript in bioxmlio.Genome(record).transcripts:
        if transcript.cds and chance.random() < 0.6:
            break_gene(transcript, bases, chance)
    record.seq = Seq(bases)
    assert len(assert_same_findings(record, tmp_path)) >= 4


@pytest.mark.parametrize("length", [4, 9, 10])
@pytest.mark.parametrize("strand", "+-")
def test_how_short_an_intron_may_be(length, strand, tmp_path):
    bases = Seq("ATG" + "GCT" * 20 + "GT" + "C" * (length - 4) + "AG" + "GCT" * 20 + "TAA")
    rows = [f"s . CDS {at} {at + 62} . {strand} 0 ID=c" for at in (1, 64 + length)]
    fasta = f"##FASTA\n>s\n{bases if strand == '+' else bases.reverse_complement()}\n"
    found = assert_same_findings(record_of(gff3(*rows) + fasta), tmp_path)
    assert found == ({"few bases"} if length < 10 else set())
