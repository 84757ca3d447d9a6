"""What releases 0.1.0 to 0.4.0 offered and stored. Lines may be added here, and never changed.

In data/released, 0.1.0 wrote the files named version1, 0.2.0 version2, and so on. They must never
be written again.
"""

import dataclasses
import hashlib
import inspect
import io
import pickle
import sqlite3
import subprocess
import sys
import typing
from contextlib import closing

import pytest
from Bio import BiopythonParserWarning, Phylo, SeqIO

import bioxmlio
from bioxmlio.cli import main
from tests.helpers import (
    DATA,
    ENVIRONMENT,
    EXAMPLES,
    ROOT,
    feature_facts,
    gene_facts,
    of_type,
    record_of,
    the,
    written,
)
from tests.xml_values import root_of, values
from tools.releases.allowed import CORRECTIONS
from tools.releases.allowed_changes import WRONG_RESULTS

RELEASED = DATA / "released"
TILE = EXAMPLES / "tile1.game.xml"
TREE = EXAMPLES / "family.phyloxml"

SIGNATURES = {
    "parse": lambda source, format=None, **options: 0,
    "read": lambda source, format=None, **options: 0,
    "write": lambda records, target, format=None, *, force=False, version=None: 0,
    "convert": lambda source, target, from_format=None, to_format=None, *, force=False, version=None, **options: 0,  # noqa: E501
    "convert_many": lambda sources, out_dir, to_format, from_format=None, *, jobs=1, executor=None, on_outcome=None, **options: 0,  # noqa: E501
    "to_db": lambda source_or_records, path, format=None, *, force=False, **options: 0,
    "from_db": lambda db_or_path, region=None: 0,
    "validate": lambda source, format=None, *, schema=None, **options: 0,
    "info": lambda source, format=None, **options: 0,
    "plot": lambda source, target=None, region=None, format=None, **options: 0,
    "attach_records": lambda tree, records: 0,
    "use_lossless_phyloxml": lambda: 0,
    "parse_trees": lambda source, format=None, **options: 0,
    "extract": lambda record, what: 0,
    "compare": lambda one, other, *, qualifiers=False, formats=(None, None), **options: 0,
    "crop": lambda record, start, end: 0,
    "flip": lambda record: 0,
    "rederive": lambda record: 0,
    "annotate": lambda tree, table: 0,
    "read_tree": lambda source, format=None, **options: 0,
    "alignments": lambda source, format=None, **options: 0,
    "Genome": lambda source, format=None, **options: 0,
    "Genome.table": lambda self: 0,
    "Genome.overlapping": lambda self, sequence_id, start, end: 0,
    "FormatError": lambda cause, file=None, line=None: 0,
    "FeatureGraph": lambda record: 0,
    "FeatureGraph.roots": lambda self, type=None: 0,
    "FeatureGraph.parents": lambda self, feature, type=None: 0,
    "FeatureGraph.children": lambda self, feature, type=None: 0,
    "FeatureGraph.descendants": lambda self, feature, type=None: 0,
}  # fmt: skip
KEYWORDS = {
    "write": "standard extract name_by organism locus_tag_prefix",
    "convert": "standard extract name_by root annotate rederive verify",
    "extract": "name_by standard format options",
    "crop": "keep_outside",
    "plot": "igv_js ax",
}
FIELDS = {
    "CodingChecks": "confirmed contradicted unchecked",
    "Comparison": "differences compared not_compared ignored",
    "Difference": "kind sequence feature message",
    "Attachment": "tree attached unmatched_records unmatched_tips",
    "Limits": "depth tree_depth entity_bytes text_bytes decompressed_bytes",
    "Notice": "kind count example file line features seriousness genes cut advice",
    "Outcome": "source target report error",
    "Problem": "file line severity kind message feature",
    "Report": "records features trees repairs losses coding extracted comparison",
}
ATTRIBUTES = {
    "Genome": "transcripts",
    "Gene": "id name biotype is_pseudo sequence_id location feature transcripts",
    "Transcript": """id name biotype gene location feature cds_feature exons introns cds utr5 utr3
        seq protein verdict problems upstream downstream to_transcript from_transcript to_cds
        from_cds""",
}
OPTIONS = {
    "coordinates": ["local", "parent"],
    "sequences": ["annotated", "all"],
    "fasta": [],
    "analyses": [True, False],
    "numbering": ["1-based", "one-based", "interbase", "0-based", "zero-based"],
    "strict": [False],
    "recover": [True, False],
    "limits": [bioxmlio.Limits()],
    "progress": [lambda count: None],
    "rename": [{"tile1": "other"}],
    "genetic_code": [11, {"tile1": 2, None: 1}],
    "isoforms": ["all", "longest"],
    "inner_labels": ["names", "supports"],
    "region": ["tile1", "tile1:1-3000", ("tile1", 1, 3000)],
    "genes": [["wick"]],
    "genes_from": [["*"]],
    "merge": [True, False],
    "organism": ["Exemplum fictum"],
    "locus_tag_prefix": ["LAMP"],
    "jobs": [1, 2],
}
SHARED_FLAGS = """-q --quiet --from --coordinates --sequences --fasta --analyses --no-analyses
    --numbering --strict --recover --max-depth --max-tree-depth --max-entity-bytes --max-text-bytes
    --max-decompressed-bytes --rename --region --genetic-code --isoforms --inner-labels --gene
    --genes-from --merge --organism --locus-tag-prefix"""
FLAGS = {
    "convert": """--to --out-dir --jobs --force --phyloxml-version --standard --extract --report
        --name-by --root --annotate --rederive --verify""",
    "compare": "--json --qualifiers --with --by-gene --all",
    "info": "--json",
    "validate": "--json --schema --all",
    "plot": "--region --igv-js",
}
# name: other names, and the endings of file names
RECORD_FORMATS = {
    "game": ("", ".game.xml .game"),
    "chaos": ("chaosxml chaos-xml", ".chaos.xml .chaos .chaos-xml"),
    "xff": ("", ".xff .xff.xml"),
    "gff3": ("gff", ".gff3 .gff"),
    "genbank": ("gb", ".gb .gbk .genbank .gbff"),
    "embl": ("", ".embl"),
    "gtf": ("", ".gtf"),
    "fasta": ("", ".fasta .fa .fna .faa"),
    "db": ("gffutils", ".db .sqlite"),
}
TREE_FORMATS = {
    "phyloxml": ("phyloxml-lossless", ".phyloxml .phyloxml.xml"),
    "nhx": ("", ".nhx"),
    "newick": ("", ".nwk .newick .tre .tree .nh"),
    "nexus": ("", ".nex .nexus .nxs"),
    "nexml": ("", ".nexml .nexml.xml"),
}


def test_public_names():
    names = {name for name in [*SIGNATURES, *FIELDS, *ATTRIBUTES] if "." not in name}
    names |= {"BioXMLWarning", "Phylogeny", "UsageError"}
    assert names <= set(bioxmlio.__all__)
    assert issubclass(bioxmlio.FormatError, ValueError)
    assert issubclass(bioxmlio.BioXMLWarning, BiopythonParserWarning)


@pytest.mark.parametrize("name", SIGNATURES)
def test_arguments(name):
    thing = bioxmlio
    for word in name.split("."):
        thing = getattr(thing, word)
    now, then = (inspect.signature(one).parameters for one in (thing, SIGNATURES[name]))
    for place, old in enumerate(then.values()):
        assert (now[old.name].kind, now[old.name].default) == (old.kind, old.default)
        if old.kind is old.POSITIONAL_OR_KEYWORD:
            assert list(now)[place] == old.name
    added = [now[new] for new in now.keys() - then]
    assert all(one.default is not one.empty or one.kind is one.VAR_KEYWORD for one in added)
    assert set(KEYWORDS.get(name, "").split()) <= now.keys()


@pytest.mark.parametrize("name", FIELDS)
def test_fields(name):
    then = FIELDS[name].split()
    assert [one.name for one in dataclasses.fields(getattr(bioxmlio, name))][: len(then)] == then


@pytest.mark.parametrize("name", ATTRIBUTES)
def test_attributes(name):
    assert set(ATTRIBUTES[name].split()) <= set(dir(getattr(bioxmlio, name)))


@pytest.mark.parametrize("name", OPTIONS)
def test_reading_options(name):
    for value in [None, *OPTIONS[name]]:
        assert of_type(next(bioxmlio.parse(TILE, **{name: value})), "gene")


def test_a_batch_takes_the_options_of_convert(tmp_path):
    (outcome,) = bioxmlio.convert_many(TREE, tmp_path, "phyloxml", force=True, version="1.20")
    assert outcome.report.trees == 1


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    shown = set(capsys.readouterr().out.replace(",", " ").split())
    assert {*SHARED_FLAGS.split(), *FLAGS[command].split()} <= shown


@pytest.mark.parametrize("name", RECORD_FORMATS | TREE_FORMATS)
def test_format_names_and_endings(name, tmp_path):
    others, endings = (RECORD_FORMATS | TREE_FORMATS)[name]
    source = TILE if name in RECORD_FORMATS else TREE
    for ending in endings.split():
        bioxmlio.convert(source, tmp_path / f"a{ending}")
        assert bioxmlio.info(tmp_path / f"a{ending}")["format"] == name
    for other in [name, *others.split()]:
        bioxmlio.convert(source, tmp_path / other, to_format=other)
        assert bioxmlio.info(tmp_path / other, other)["format"] == name


@pytest.mark.parametrize("name", ["game", "chaos", "chaosxml", "xff", "gff3"])
def test_names_in_seqio(name):
    record = bioxmlio.read(TILE)
    assert len(SeqIO.read(io.StringIO(record.format(name)), name).features) == len(record.features)


def test_names_for_trees():
    assert list(SeqIO.parse(TREE, "phyloxml"))
    assert Phylo.convert(TREE, "phyloxml-lossless", io.StringIO(), "phyloxml-lossless") == 1


@pytest.mark.parametrize(
    ("source", "stored"),
    [
        *[("source.gb", end) for end in ("db", "game.xml", "chaos.xml", "xff", "gff3")],
        *[("genes.gb", f"genes.{end}") for end in ("db", "game.xml", "chaos.xml", "gff3")],
    ],
)
@pytest.mark.parametrize("version", [1, 2, 3, 4])
def test_what_a_release_stored_still_opens(version, source, stored):
    path = RELEASED / f"version{version}.{stored}"
    before = hashlib.sha256(path.read_bytes()).digest()
    original = SeqIO.read(RELEASED / source, "genbank")
    record = bioxmlio.read(path)
    for feature in record.features if stored.endswith("gff3") else ():
        feature.qualifiers.pop("ID")
        feature.qualifiers.pop("Parent", None)
    assert feature_facts(record) == feature_facts(original)
    assert record.annotations.items() >= original.annotations.items()
    assert stored == "xff" or record.seq == original.seq
    assert hashlib.sha256(path.read_bytes()).digest() == before


@pytest.mark.parametrize(
    ("name", "ending"),
    [
        *[("models", end) for end in ("db", "game.xml", "chaos.xml", "xff", "gff3")],
        *[("open", end) for end in ("game.xml", "chaos.xml", "gff3")],
    ],
)
@pytest.mark.parametrize("version", [2, 3, 4])
def test_later_rules_for_genes_do_not_change_a_stored_record(version, name, ending):
    """Today's rules read the sources of these files otherwise. The pickle is what was stored."""
    stored = pickle.loads((RELEASED / f"version{version}.{name}.pickle").read_bytes())
    record = bioxmlio.read(RELEASED / f"version{version}.{name}.{ending}")
    assert feature_facts(record) == feature_facts(stored)


@pytest.mark.parametrize("version", [1, 2, 3, 4])
def test_a_pickled_record(version):
    record = pickle.loads((RELEASED / f"version{version}.record.pickle").read_bytes())
    assert (record.id, len(record), len(record.features)) == ("tile1", 3000, 16)
    for cds in of_type(record, "CDS"):
        assert cds.extract(record.seq).translate(cds=True) == cds.qualifiers["translation"][0]
    back = record_of(written(record, "game"))
    if version < 3:
        back.annotations.pop("fingerprint")  # Records of later releases have this too.
    assert (feature_facts(back), back.annotations) == (feature_facts(record), record.annotations)


@pytest.mark.parametrize(
    "stored",
    [
        *[f"version{version}.tree.pickle" for version in (1, 2, 3, 4)],
        *[f"version{version}.phyloxml" for version in (2, 3, 4)],
    ],
)
def test_a_stored_tree(stored):
    if stored.endswith("pickle"):
        tree = pickle.loads((RELEASED / stored).read_bytes())
    else:
        (tree,) = bioxmlio.parse_trees(RELEASED / stored)
    assert (tree.root.collapsed, tree.find_any(name="a").sequences[0].gene_name) == (True, "glow")
    source = (RELEASED / "source.phyloxml").read_bytes()
    assert list(values(root_of(written(tree, "phyloxml")))) == list(values(root_of(source)))


def classes_of(version):
    return pickle.loads((RELEASED / f"version{version}.classes.pickle").read_bytes())


@pytest.mark.parametrize("version", [1, 2, 3, 4])
def test_pickled_classes_load_and_print(version):
    stored = classes_of(version)
    assert len(stored) == {1: 9, 2: 12, 3: 12, 4: 14}[version]
    for name, thing in stored.items():
        assert isinstance(thing, getattr(bioxmlio, name))
        assert str(thing) and repr(thing)
    assert str(stored["Outcome"].report).startswith("wrote 1 record and 16 features\n")
    assert (stored["Limits"].depth, stored["FormatError"].file) == (9, "bad.xml")
    if version > 1:
        assert "\n1 difference\n" in str(stored["Comparison"])


@pytest.mark.parametrize("version", [1, 2, 3, 4, None])
def test_a_pickled_graph_knows_its_features(version):
    if version is None:
        graph = pickle.loads(pickle.dumps(bioxmlio.FeatureGraph(bioxmlio.read(TILE))))
    else:
        graph = classes_of(version)["FeatureGraph"]
    isoforms = graph.children(graph["lantern"], "mRNA")
    assert [one.id for one in isoforms] == ["lantern-RA", "lantern-RB"]
    assert graph.parents(isoforms[1]) == [graph["lantern"]]


def pickled_by_version_4(name):
    return pickle.loads((RELEASED / f"version4.{name}.pickle").read_bytes())


def test_a_pickled_genome():
    genome = pickled_by_version_4("genome")
    assert list(map(gene_facts, genome)) == list(map(gene_facts, bioxmlio.Genome(TILE)))
    assert [transcript.verdict for transcript in genome.transcripts] == ["confirmed"] * 3
    assert genome.overlapping("tile1", 2200, 2300) == [genome["wick"]]


def test_a_pickled_genome_of_a_database():
    stored = pickled_by_version_4("genome_of_db").table()
    assert stored and stored == bioxmlio.Genome(RELEASED / "version4.several.db").table()


def test_a_pickled_gene_and_transcript():
    gene, transcript = pickled_by_version_4("gene"), pickled_by_version_4("transcript")
    assert [len(isoform.protein) for isoform in gene.transcripts] == [199, 159]
    assert gene.transcripts[0].gene is gene
    assert (transcript.id, transcript.gene.name) == ("wick-RA", "wick")
    assert transcript.seq == transcript.location.extract(bioxmlio.read(TILE).seq)
    assert transcript.protein == transcript.cds_feature.qualifiers["translation"][0]


@pytest.mark.parametrize("version", [3, 4])
def test_a_protein_that_was_contradicted_when_it_was_stored_stays(version):
    """Only a checksum tells it from the protein of a CDS that someone has moved since."""
    text = (RELEASED / f"version{version}.contradicted.gff3").read_text(encoding="utf-8")
    assert the(record_of(text), "CDS").qualifiers["translation"] == ["MKPW"]
    moved = the(record_of(text.replace("CDS\t4\t", "CDS\t1\t")), "CDS")
    assert moved.qualifiers["translation"] == ["MMKPF"]
    assert moved.qualifiers["stored_translation"] == ["MKPW"]


def test_the_span_of_a_spliced_protein_that_was_stored_without_a_mark_is_no_cds():
    record = bioxmlio.read(RELEASED / "version1.spliced.game.xml")
    assert [feature.type for feature in record.features][3:] == ["exon", "polypeptide"]


def test_an_old_pickle_loads_where_nothing_is_imported_yet():
    code = "import pickle, sys; print(len(pickle.load(open(sys.argv[1], 'rb'))['FeatureGraph']))"
    command = [sys.executable, "-c", code, RELEASED / "version1.classes.pickle"]
    assert subprocess.check_output(command, env=ENVIRONMENT) == b"16\n"


def test_public_classes_pickle_under_their_public_names():
    stored = classes_of(3)
    del stored["Attachment"]  # It holds a tree.
    assert b"bioxmlio." not in pickle.dumps(stored)
    assert bioxmlio.Attachment.__module__ == "bioxmlio"
    assert typing.get_type_hints(bioxmlio.Outcome)["report"] == bioxmlio.Report | None


def test_the_changelog_has_each_correction_that_the_releases_are_allowed():
    changelog = " ".join((ROOT / "CHANGELOG.md").read_text(encoding="utf-8").split())
    allowed = [*CORRECTIONS, *WRONG_RESULTS]
    assert [difference.words for difference in allowed if difference.words not in changelog] == []


@pytest.mark.parametrize(
    ("release", "stored"), [("0.1.0", 1), ("0.2.0", 2), ("0.3.0", 3), ("0.4.0", 4)]
)
def test_the_changelog_has_the_version_of_each_releases_databases(release, stored):
    with closing(sqlite3.connect(f"file:{RELEASED}/version{stored}.db?mode=ro", uri=True)) as db:
        (version,) = db.execute("SELECT value FROM bioxmlio_meta").fetchone()
    assert f"| {release} | {stored} | {version} |" in (ROOT / "CHANGELOG.md").read_text("utf-8")
