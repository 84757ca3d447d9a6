"""Our time against the floor, a bare lxml parse, and against the peers."""

from contextlib import suppress
from functools import partial

import gffutils
from Bio import Phylo, SeqIO
from lxml import etree

import bioxmlio
from tests.helpers import COMMAND, CORPUS
from tests.peers import JARS

from . import generate
from .inputs import annotations
from .measure import process, python, row, saved, seconds

BIOPERL = '$in = Bio::SeqIO->new(-file => $ARGV[0], -format => "game"); 1 while $in->next_seq'
BIOJAVA = """
public class Read {
    public static void main(String[] arguments) throws Exception {
        org.biojava.bio.program.xff.XFFTools.readXFF(
            new java.io.File(arguments[0]), "s", org.biojava.bio.seq.DNATools.getDNA());
    }
}
"""


def floor(path):
    return etree.parse(str(path), etree.XMLParser(huge_tree=True))


def read(path, format):
    return list(SeqIO.parse(path, format))


def rows(folder, effort):
    def timed(what, ours, against, theirs, repeats=effort.repeats):
        mine, others = seconds(ours, theirs, repeats=repeats)
        return row(what, mine, against, others)

    file = partial(annotations, folder, effort)
    yield "Task", "Ours", "Against", "Theirs", "Ratio"
    yield from readers(file, timed)
    yield from writers(file, timed, folder / "out")
    yield from trees(folder, effort, timed)
    imports = [partial(python, f"import {name}") for name in ("bioxmlio", "Bio.SeqIO")]
    yield timed(
        "`import bioxmlio`, whole process",
        imports[0],
        "`import Bio.SeqIO`",
        imports[1],
        3 * effort.repeats,
    )
    yield from other_languages(file, folder)


def readers(file, timed):
    for shape, format in (("evidence", "game"), ("half", "chaos"), ("flat", "xff")):
        path = file(shape, format)
        what = f"Read {shape} from {format}, {path.stat().st_size / 1e6:.0f} MB"
        yield timed(what, partial(read, path, format), "the floor", partial(floor, path))
    with suppress(ImportError):
        from BCBio import GFF

        path = file("mixed", "gff3")

        def theirs():
            with open(path) as handle:
                return list(GFF.parse(handle))

        yield timed("Read mixed from gff3", partial(read, path, "gff3"), "bcbio-gff", theirs)


def writers(file, timed, out):
    genes = read(file("genes", "game"), "game")
    ours, theirs = (
        partial(write, genes, out, "genbank") for write in (bioxmlio.write, SeqIO.write)
    )
    yield timed("Write genes to genbank", ours, "Biopython's writer", theirs)
    source = file("mixed", "game")
    mixed = read(source, "game")
    write = partial(partial, bioxmlio.write, mixed, out)
    yield timed("Write mixed to game", write("game"), "reading it", partial(read, source, "game"))
    for format in ("chaos", "xff", "gff3"):
        yield timed(f"Write mixed to {format}", write(format), "writing it to game", write("game"))
    options = {"force": True, "merge_strategy": "create_unique"}
    yield timed(
        "`to_db` from mixed",
        partial(bioxmlio.to_db, mixed, f"{out}.db", force=True),
        "`gffutils.create_db` on its gff3",
        partial(gffutils.create_db, str(file("mixed", "gff3")), f"{out}.sqlite", **options),
        repeats=2,
    )


def trees(folder, effort, timed):
    tips = max(int(100_000 * effort.size), 2)
    large = saved(folder / "a.phyloxml", generate.phyloxml(tips))
    for title, path, repeats in (
        ("`apaf.xml`", CORPUS / "phyloxml/biopython_apaf.xml", 15 * effort.repeats),
        ("`dollo.xml`", CORPUS / "phyloxml/biopython_o_tol_332_d_dollo.xml", 15 * effort.repeats),
        (f"{tips:,} tips", large, 2),
    ):
        ours, theirs = (partial(Phylo.read, path, one) for one in ("phyloxml-lossless", "phyloxml"))
        if path.exists():
            yield timed(f"Read phyloXML, {title}", ours, "Bio.Phylo", theirs, repeats)
    write = partial(bioxmlio.write, ours(), folder / "out", "phyloxml")
    yield timed(f"Write phyloXML, {tips:,} tips", write, "reading it", ours, 2)
    count = max(int(1000 * effort.size), 1)
    path = saved(folder / "a.trees", generate.sampled_trees(count))
    with suppress(ImportError):
        import dendropy

        yield timed(
            f"Read {count:,} sampled trees, one at a time",
            lambda: sum(1 for _ in bioxmlio.parse_trees(path)),
            "DendroPy",
            lambda: sum(1 for _ in dendropy.Tree.yield_from_files([str(path)], "nexus")),
            2,
        )


def other_languages(file, folder):
    game, xff = file("evidence", "game"), file("flat", "xff")
    ours = process(*COMMAND, "convert", game, folder / "out.gff3")
    if ours and (theirs := process("perl", "-MBio::SeqIO", "-e", BIOPERL, game)):
        against = "BioPerl, reading only"
        yield row("Convert evidence to gff3, whole process", ours[0], against, theirs[0])
        yield row("The same, peak memory", ours[1], against, theirs[1], "MB")
    jars = ":".join(map(str, [*JARS, folder]))
    if process("javac", "-cp", jars, saved(folder / "Read.java", [BIOJAVA])):
        ours = process(COMMAND[0], "-c", "import bioxmlio, sys; bioxmlio.read(sys.argv[1])", xff)
        if ours and (theirs := process("java", "-cp", jars, "Read", xff)):
            yield row("Read flat from xff, whole process", ours[0], "BioJava", theirs[0])
