"""Each kind of source, through each task, with each reading option, gives the same genes."""

import gzip
import io
import pickle
from contextlib import ExitStack, closing
from dataclasses import asdict

import gffutils
import pytest
from Bio import SeqIO
from Bio.Seq import reverse_complement

import bioxmlio
from bioxmlio.pipeline import parallel
from bioxmlio.streams.options import ReadingOptions
from tests.documents import gff3
from tests.helpers import EXAMPLES

# alpha.1 is MAAAKKK, and alpha.2 skips the second exon. beta is MFFG, on the minus strand.
ALPHA = "ATGGCTGCTGCT" + "GTCCCCAG" + "AAAAAA" + "GTCCCCAG" + "AAATAA"
BETA = reverse_complement("ATGTTTTTTGGTTAA")
# In code 4, TGA is W, and gamma is MPWP. In the standard code it has a stop inside.
GAMMA = "ATGCCTTGACCTTAA"
FASTA = f">one\n{'C' * 10}{ALPHA}{'C' * 10}{BETA}{'C' * 45}\n>two\n{'C' * 10}{GAMMA}{'C' * 35}\n"
ROWS = gff3(
    "one . gene 11 50 . + . ID=alpha",
    "one . mRNA 11 50 . + . ID=alpha.1;Parent=alpha",
    "one . exon 11 22 . + . Parent=alpha.1,alpha.2",
    "one . exon 31 36 . + . Parent=alpha.1",
    "one . exon 45 50 . + . Parent=alpha.1,alpha.2",
    "one . CDS 11 22 . + 0 ID=a1;Parent=alpha.1;translation=MAAAKKK",
    "one . CDS 31 36 . + 0 ID=a1;Parent=alpha.1;translation=MAAAKKK",
    "one . CDS 45 50 . + 0 ID=a1;Parent=alpha.1;translation=MAAAKKK",
    "one . mRNA 11 50 . + . ID=alpha.2;Parent=alpha",
    "one . CDS 11 22 . + 0 ID=a2;Parent=alpha.2",
    "one . CDS 45 50 . + 0 ID=a2;Parent=alpha.2",
    "one . gene 61 75 . - . ID=beta",
    "one . mRNA 61 75 . - . ID=beta.1;Parent=beta",
    "one . CDS 61 75 . - 0 ID=b1;Parent=beta.1;translation=MFFW",
    "one genscan match 81 110 . + . ID=guess;program=genscan",
    "one genscan match_part 81 90 . + . Parent=guess",
    "one genscan match_part 101 110 . + . Parent=guess",
    "two . gene 11 25 . + . ID=gamma",
    "two . mRNA 11 25 . + . ID=gamma.1;Parent=gamma",
    "two . CDS 11 25 . + 0 ID=g1;Parent=gamma.1",
)
# The format and the text of each.
FILES = {
    "whole": ("gff3", f"{ROWS}##FASTA\n{FASTA}"),
    "no residues": ("gff3", ROWS.replace("MFFW", "MFFG")),
    "tile": ("game", (EXAMPLES / "tile1.game.xml").read_text()),
}
# Each option, with the files on which it has something to do.
OPTIONS = [
    *((name, {}) for name in FILES),
    ("tile", {"coordinates": "parent"}),
    ("tile", {"sequences": "all"}),
    ("tile", {"numbering": "1-based"}),
    ("tile", {"strict": True}),
    ("tile", {"analyses": False}),
    ("tile", {"isoforms": "longest", "genes": "lantern"}),
    ("tile", {"coordinates": "parent", "rename": {"2R": "chr2R"}, "region": "2R:10300-10400"}),
    ("no residues", {"fasta": {"one": FASTA.split()[1], "two": FASTA.split()[3]}}),
    ("whole", {"analyses": False}),
    ("whole", {"recover": True}),
    ("whole", {"limits": bioxmlio.Limits(depth=50)}),
    ("whole", {"progress": int}),
    ("whole", {"rename": {"two": "II"}}),
    ("whole", {"genetic_code": {"two": 4}}),
    ("whole", {"isoforms": "longest"}),
    ("whole", {"inner_labels": "names"}),
    ("whole", {"genes": ["beta", "gamma"]}),
    ("whole", {"genes_from": "genscan"}),
    ("whole", {"genes_from": "genscan", "find_cds": True}),
    ("whole", {"merge": True}),
    ("whole", {"organism": "Mus musculus"}),
    ("whole", {"organism": {"two": "Mus musculus"}}),
    ("whole", {"locus_tag_prefix": "TAG"}),
    ("whole", {"region": "one:61-62"}),
    ("whole", {"jobs": 2}),
]


def sources_of(name, folder, stack):
    """Return a function for each kind of source, which gives it and the options that it needs."""
    format, text = FILES[name]
    (folder / "alone").mkdir()
    path, packed, db = folder / "alone" / "genes.txt", folder / "genes.gz", folder / "genes.db"
    path.write_text(text)
    packed.write_bytes(gzip.compress(text.encode()))
    bioxmlio.to_db(path, db).conn.close()
    opened = gffutils.FeatureDB(str(db))
    stack.callback(opened.conn.close)
    index = stack.enter_context(closing(SeqIO.index(str(path), format)))
    pickled = pickle.dumps(list(bioxmlio.parse(path)))
    return {
        "path": lambda: (path, {}),
        "handle": lambda: (io.StringIO(text), {}),
        "compressed file": lambda: (packed, {}),
        "folder": lambda: (path.parent, {}),
        "records": lambda: (list(SeqIO.parse(path, format)), {}),
        "iterator of records": lambda: (SeqIO.parse(path, format), {}),
        "pickled records": lambda: (pickle.loads(pickled), {}),
        "database by path": lambda: (db, {}),
        "open database": lambda: (opened, {}),
        "index": lambda: (index, {}),
        "jobs=2": lambda: (path, {"jobs": 2}),
    }


def transcripts(source, **options):
    return [
        (one.id, str(one.location), str(one.cds), str(one.protein or ""), one.verdict)
        for one in bioxmlio.Genome(source, **options).transcripts
    ]


def parse(source, **options):
    records = list(bioxmlio.parse(source, **options))
    names = [(record.id, len(record), record.annotations.get("organism")) for record in records]
    tags = [one.qualifiers.get("locus_tag") for record in records for one in record.features]
    return names, tags, transcripts(records)


def extract(source, **options):
    return [(one.id, str(one.seq)) for one in bioxmlio.extract(source, "protein", **options)]


def convert(source, **options):
    handle = io.StringIO()
    report = bioxmlio.convert(source, handle, to_format="tsv", **options)
    return handle.getvalue(), asdict(report.coding)


def convert_and_verify(source, **options):
    report = bioxmlio.convert(source, "out.gff3", verify=True, **options)
    return transcripts("out.gff3"), report.comparison.equal


def to_db(source, **options):
    return transcripts(bioxmlio.to_db(source, ":memory:", **options))


def info(source, **options):
    facts = bioxmlio.info(source, **options)
    sequences = [one for file in facts.get("files", [facts]) for one in file["sequences"]]
    keys = ("id", "length", "organism", "genes", "features")
    return [[one[key] for key in keys] for one in sequences], facts["coding"]


def validate(source, **options):
    problems = bioxmlio.validate(source, **options)
    return sorted((one.kind, one.feature) for one in problems if one.severity == "error")


def compare(source, **options):
    return bioxmlio.compare(source, "genes.gz", **options).equal


TASKS = [transcripts, parse, extract, convert, convert_and_verify, to_db, info, validate, compare]


@pytest.mark.parametrize(("name", "options"), OPTIONS, ids=lambda value: str(value)[:40])
def test_each_source_gives_what_the_path_gives(name, options, tmp_path, monkeypatch):
    # So that even these few rows are given to other processes.
    monkeypatch.setattr(parallel, "_BATCH_BYTES", 1)
    monkeypatch.chdir(tmp_path)
    found = {}
    with ExitStack() as stack:
        for kind, make in sources_of(name, tmp_path, stack).items():
            for task in TASKS:
                source, more = make()
                found[kind, task.__name__] = task(source, **(options | more))
    differing = [(kind, task) for kind, task in found if found[kind, task] != found["path", task]]
    for kind, task in differing:
        assert found[kind, task] == found["path", task], differing


def test_every_reading_option_is_tried():
    assert {key for _, options in OPTIONS for key in options} == set(ReadingOptions.__annotations__)


def test_the_path_gives_the_proteins_that_the_residues_were_made_of():
    found = transcripts(io.StringIO(FILES["whole"][1]), genetic_code={"two": 4})
    assert [(name, protein, verdict) for name, _, _, protein, verdict in found] == [
        ("alpha.1", "MAAAKKK", "confirmed"),
        ("alpha.2", "MAAAK", "unchecked"),
        ("beta.1", "MFFG", "contradicted"),
        ("gamma.1", "MPWP", "unchecked"),
    ]
