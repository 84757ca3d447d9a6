"""One gene, or one region, from the database of a whole genome."""

from importlib.util import find_spec

import gffutils

import bioxmlio

from .genomes import large_gtf, yeast_like
from .measure import row, seconds

_FLANK = 500


def ours(database, name):
    """Give each transcript's residues and upstream flank, starting from the file's name."""
    transcripts = bioxmlio.Genome(database)[name].transcripts
    return [(str(one.seq), str(one.upstream(_FLANK))) for one in transcripts]


def theirs(database, fasta, key):
    import pyfaidx

    db, found = gffutils.FeatureDB(str(database)), []
    with pyfaidx.Fasta(str(fasta)) as genome:
        for transcript in db.children(db[key], level=1):
            parts = db.children(transcript, order_by="start")
            bases = [part.sequence(genome) for part in parts if part.featuretype == "exon"]
            sequence = genome[transcript.seqid]
            if transcript.strand == "-":
                flank = -sequence[transcript.end : transcript.end + _FLANK]
                bases.reverse()
            else:
                flank = sequence[transcript.start - 1 - _FLANK : transcript.start - 1]
            found.append(("".join(bases), str(flank)))
    db.conn.close()
    return found


def _milliseconds(what, one, against, other):
    return row(what, one * 1000, against, other * 1000, "ms")


def _rows_for(title, source, fasta, database, effort):
    bioxmlio.convert(source, database, fasta=fasta)
    db = gffutils.FeatureDB(str(database))
    genes = list(db.features_of_type("gene"))
    db.conn.close()
    gene, repeats = genes[len(genes) * 3 // 4 + 2], 5 * effort.repeats
    if find_spec("pyfaidx"):
        tasks = lambda: ours(database, gene.id), lambda: theirs(database, fasta, gene.id)
        assert tasks[0]() == tasks[1]()
        one, other = seconds(*tasks, repeats=repeats)
        yield _milliseconds(f"A gene of {title}", one, "gffutils with pyfaidx", other)
    region = f"{gene.seqid}:{gene.start}-{gene.end}"
    one, other = seconds(
        lambda: bioxmlio.read(database, region=region),
        lambda: bioxmlio.from_db(database, region=region),
        repeats=repeats,
    )
    yield _milliseconds(f"`read` a region of {title}", one, "`from_db`", other)


def rows(folder, effort):
    yield "Task", "Ours", "Against", "Theirs", "Ratio"
    genomes = {
        "the yeast-like genome": yeast_like(folder, effort.size),
        "two sequences of the large GTF": large_gtf(folder, effort.size, sequences=2),
    }
    for number, (title, (source, fasta)) in enumerate(genomes.items()):
        yield from _rows_for(title, source, fasta, folder / f"lookup{number}.db", effort)
