"""Gives our feature table to NCBI's validator as a genome, and reads what it says."""

import io
import re
import subprocess
from collections import Counter
from dataclasses import dataclass

from Bio import SeqIO
from Bio.Seq import Seq

import bioxmlio
from bioxmlio.reporting import kinds
from tests.documents import gff3

FLY, BACTERIUM = "Drosophila melanogaster", "Escherichia coli"
# The validator's findings that each task of the submitter accounts for.
FINDINGS = {
    "NEEDS_GAP": "N_RUNS InternalNsInSeqRaw TerminalNs TEST_TERMINAL_NS HighNContentPercent",
    "NEEDS_GAP_EVIDENCE": "SeqGapProblem GapFeatureProblem N_RUNS",
    "NEEDS_MENDING": """NoStop StartCodon InternalStop StopInProtein BadProteinStart ShortIntron
        ShortSeq CDShasTooManyXs LeadingX TrailingX GeneXrefStrandProblem
        CDSmRNAXrefLocationProblem PSEUDO_MISMATCH DISC_BACTERIA_SHOULD_NOT_HAVE_MRNA""",
    "NEEDS_CHOICE": "RNA_CDS_OVERLAP CONTAINED_CDS TEST_OVERLAPPING_RRNAS",
    "NEEDS_LINEAGE": "RNA_CDS_OVERLAP CONTAINED_CDS",
    "NEEDS_ONE_ORGANISM": "DISC_SOURCE_QUALS_ASNDISC",
    "NEEDS_PRODUCT": "SUSPECT_PRODUCT_NAMES",
    "NEEDS_RRNA": "RRNA_NAME_CONFLICTS DISC_SHORT_RRNA",
    "NEEDS_TAGS": """MISSING_PROTEIN_ID MISSING_GENES BAD_LOCUS_TAG_FORMAT CollidingLocusTags
        INCONSISTENT_LOCUS_TAG_PREFIX INCONSISTENT_PROTEIN_ID EUKARYOTE_SHOULD_HAVE_MRNA""",
}
ORF = "ATG" + "GCT" * 40 + "TAA"
PROTEIN = "M" + "A" * 40


@dataclass
class Submission:
    report: bioxmlio.Report
    table: str
    # The codes of errors and of fatal findings, and all that the validator said of features.
    findings: Counter
    remarks: str
    # The validator's own GenBank.
    records: list

    @property
    def tasks(self):
        """The names that our report lists for the submitter, by our word for their kind."""
        words = {kind.text: word for word, kind in kinds.CATALOGUE.items() if kind.is_for_submitter}
        return {words[one.kind]: one.features for one in self.report.repairs if one.kind in words}

    @property
    def unlisted(self):
        listed = {code for task in self.tasks for code in FINDINGS.get(task, "").split()}
        return set(self.findings) - listed

    @property
    def proteins(self):
        return [text for cds in self.features("CDS") for text in cds.get("translation", ())]

    def features(self, key):
        """The qualifiers of each feature of a key, and under "at" its 1-based location."""
        found = [one for record in self.records for one in record.features if one.type == key]
        return [{"at": _place(one.location), **one.qualifiers} for one in found]

    def assert_clean(self):
        assert (dict(self.findings), self.tasks) == ({}, {}), self.remarks


def _place(location):
    return ",".join(f"{part.start + 1}..{part.end}" for part in location.parts)


def submit(source, folder, **options):
    options = {"organism": FLY, "locus_tag_prefix": "ABCD", **options}
    bioxmlio.convert(source, folder / "x.fsa", to_format="fasta", standard=True, **options)
    report = bioxmlio.convert(source, folder / "x.tbl", **options)
    command = ["tbl2asn", "-i", "x.fsa", "-M", "n", "-Z", "x.dr", "-V", "b"]
    result = subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=300)
    assert b"ERROR" not in result.stderr
    remarks = (folder / "x.val").read_text()
    codes = re.findall(r"(?m)^(?:ERROR|REJECT): valid \[\w+\.(\w+)\]", remarks)
    discrepancies = (folder / "x.dr").read_text(errors="replace")
    codes += set(re.findall(r"(?m)^FATAL: DiscRep_\w+:(\w+)", discrepancies))
    # A long name touches the length there, which Biopython refuses.
    flat = re.sub(r"(?m)^LOCUS .*", "LOCUS       s 1 bp", (folder / "x.gbf").read_text())
    records = list(SeqIO.parse(io.StringIO(flat), "genbank"))
    return Submission(report, (folder / "x.tbl").read_text(), Counter(codes), remarks, records)


def genome_of(folder, rows, bases="C" * 100 + ORF + "C" * 100, strand="+", title=""):
    """Write rows such as "CDS 101 226 0 ID=c". For the minus strand, all is turned round.

    The attributes ``open5`` and ``open3`` become NCBI's marks of a partial end.
    """
    lines = []
    for row in rows:
        kind, start, end, phase, attributes = row.split(" ", 4)
        if strand == "-":
            start, end = len(bases) + 1 - int(end), len(bases) + 1 - int(start)
        five, three = [f"start_range=.,{start}", f"end_range={end},."][:: int(f"{strand}1")]
        attributes = attributes.replace("open5", five).replace("open3", three).replace(" ", "%20")
        lines.append(f"s . {kind} {start} {end} . {strand} {phase} {attributes}")
    bases = bases if strand == "+" else Seq(bases).reverse_complement()
    (folder / "in.gff3").write_text(f"{gff3(*lines)}##FASTA\n>s {title}\n{bases}\n")
    return folder / "in.gff3"
