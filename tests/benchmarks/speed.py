"""Our time against the floor, a bare lxml parse, and against the peers."""

import gzip
import warnings
from contextlib import suppress
from functools import partial

import gffutils
from Bio import Phylo, SeqIO
from lxml import etree

import bioxmlio
from tests.corpus.test_peers import JARS
from tests.helpers import COMMAND, CORPUS

from . import generate
from .measure import process, saved, seconds

BIOPERL = '$in = Bio::SeqIO->new(-file => $ARGV[0], -format => "game"); 1 while $in->next_seq'
BIOJAVA = """
public class Read {
    public static void main(String[] arguments) throws Exception {
        org.biojava.bio.program.xff.XFFTools.readXFF(
            new java.io.File(arguments[0]), "s", org.biojava.bio.seq.DNATools.getDNA());
    }
}
"""


def row(what, ours, against, theirs, unit="s"):
    digits = 0 if unit == "MB" else 2 if theirs > 0.05 else 4
    return (
        what,
        f"{ours:.{digits}f} {unit}",
        against,
        f"{theirs:.{digits}f} {unit}",
        f"{ours / theirs:.2f}",
    )


def floor(path):
    return etree.parse(str(path), etree.XMLParser(huge_tree=True))


def read(path, format):
    return list(SeqIO.parse(path, format))


def megabytes(path):
    return f"{path.stat().st_size / 1e6:.0f} MB"


def region(size, length, genes, spans):
    return generate.regions(1, *(max(int(size * n), 1) for n in (length, genes, spans)))


def inputs(folder, size):
    game, real = folder / "a.game", CORPUS / "game/dawgpaws_HEX3045G05.game.xml.gz"
    if real.exists() and size == 1:
        game.write_bytes(gzip.decompress(real.read_bytes()))
    else:
        saved(game, generate.game(region(size, 2_000_000, 200, 45_000)))
    return {
        "game": game,
        "chaos": saved(folder / "a.chaos", generate.chaos(region(size, 2_000_000, 800, 18_000))),
        "xff": saved(folder / "a.xff", generate.xff(region(size, 4_000_000, 1600, 53_000))),
    }


def rows(folder, size):
    warnings.simplefilter("ignore")
    yield "Task", "Ours", "Against", "Theirs", "Ratio"
    files = inputs(folder, size)
    for format, path in files.items():
        ours, theirs = seconds(partial(read, path, format), partial(floor, path), repeats=7)
        yield row(f"Read {format}, {megabytes(path)}", ours, "floor", theirs)
    genes = saved(folder / "genes.game", generate.game(region(size, 6_000_000, 2500, 0)))
    ours, theirs = seconds(partial(read, genes, "game"), partial(floor, genes))
    yield row(f"Read game with only genes and residues, {megabytes(genes)}", ours, "floor", theirs)
    yield from peers(files, folder)
    yield from writers(files, folder)
    yield from trees(folder, size)
    yield from sampled_trees(folder, size)


def peers(files, folder):
    ours = process(*COMMAND, "convert", files["game"], folder / "out.gff3")
    if ours and (theirs := process("perl", "-MBio::SeqIO", "-e", BIOPERL, files["game"])):
        yield row(
            "Convert game to GFF3, whole process", ours[0], "BioPerl, reading only", theirs[0]
        )
        yield row("The same, peak memory", ours[1], "BioPerl, reading only", theirs[1], "MB")
    jars = ":".join(map(str, [*JARS, folder]))
    if process("javac", "-cp", jars, saved(folder / "Read.java", [BIOJAVA])):
        ours = process(
            COMMAND[0], "-c", "import bioxmlio, sys; bioxmlio.read(sys.argv[1])", files["xff"]
        )
        if ours and (theirs := process("java", "-cp", jars, "Read", files["xff"])):
            yield row("Read xff, whole process", ours[0], "BioJava", theirs[0])


def writers(files, folder):
    for source, format in (*((name, name) for name in files), ("game", "gff3")):
        records = read(files[source], source)
        write = partial(bioxmlio.write, records, folder / "out", format)
        ours, theirs = seconds(write, partial(read, files[source], source), repeats=5)
        yield row(
            f"Write {format} from those {source} records", ours, "our reading of them", theirs
        )
    ours, theirs = seconds(
        partial(bioxmlio.to_db, records, folder / "ours.db", force=True),
        partial(
            gffutils.create_db,
            str(folder / "out"),
            str(folder / "theirs.db"),
            force=True,
            merge_strategy="create_unique",
        ),
        repeats=2,
    )
    yield row("`to_db` from those game records", ours, "`gffutils.create_db` on their GFF3", theirs)


def trees(folder, size):
    tips = max(int(100_000 * size), 2)
    large = saved(folder / "a.phyloxml", generate.phyloxml(tips))
    real = CORPUS / "phyloxml/biopython_o_tol_332_d_dollo.xml"
    for title, path, repeats in (("332 tips", real, 100), (f"{tips:,} tips", large, 2)):
        if path.exists():
            readers = [
                partial(Phylo.read, path, name) for name in ("phyloxml-lossless", "phyloxml")
            ]
            ours, theirs = seconds(*readers, repeats=repeats)
            yield row(f"Read phyloXML, {title}", ours, "Bio.Phylo", theirs)
    write = partial(
        bioxmlio.write, Phylo.read(large, "phyloxml-lossless"), folder / "out", "phyloxml"
    )
    ours, theirs = seconds(write, readers[0], repeats=2)
    yield row(f"Write phyloXML, {tips:,} tips", ours, "our reading of it", theirs)


def sampled_trees(folder, size):
    count = max(int(1000 * size), 1)
    path = saved(folder / "a.trees", generate.sampled_trees(count))
    with suppress(ImportError):
        import dendropy

        ours, theirs = seconds(
            lambda: sum(1 for _ in bioxmlio.parse_trees(path)),
            lambda: sum(1 for _ in dendropy.Tree.yield_from_files([str(path)], "nexus")),
            repeats=2,
        )
        yield row(f"Read {count:,} sampled trees, one at a time", ours, "DendroPy", theirs)
