"""A ``Genome``, its genes and its transcripts as sources, from a file and from a database."""

import io
import pickle
import sqlite3

import gffutils
import numpy
import pytest
from Bio import SeqIO
from Bio.SeqFeature import SimpleLocation

import bioxmlio
from tests import documents
from tests.helpers import DATA, EXAMPLES, assert_same, genbank_record, gene_facts, written

TILE = EXAMPLES / "tile1.game.xml"


@pytest.fixture(params=["file", "database"])
def genome_of(request, tmp_path):
    """Return a function that makes a ``Genome`` of a source, perhaps by way of a database."""

    def make(source):
        if request.param == "database":
            bioxmlio.convert(source, source := tmp_path / "genes.db", force=True)
        return bioxmlio.Genome(source)

    return make


def text_of(*rows, fasta=""):
    return io.StringIO(documents.gff3(*rows) + fasta)


def ids_in(source):
    return {gene.id: [each.id for each in gene.transcripts] for gene in bioxmlio.Genome(source)}


@pytest.mark.parametrize("format", ["game", "chaos", "gff3", "genbank", "gtf", "tsv", "fasta"])
def test_a_genome_is_written_as_its_source_is(format, tmp_path):
    bioxmlio.convert(TILE, tmp_path / "genes.db")
    for source in (TILE, tmp_path / "genes.db"):
        expected, converted = written(bioxmlio.read(source), format), io.StringIO()
        bioxmlio.convert(bioxmlio.Genome(source), converted, to_format=format)
        assert written(bioxmlio.Genome(source), format) == converted.getvalue() == expected


def test_every_function_takes_a_genome(genome_of):
    genome = genome_of(TILE)
    assert_same(genome.records, [bioxmlio.read(TILE)])
    assert bioxmlio.compare(genome, TILE, qualifiers=True).equal
    assert bioxmlio.validate(genome) == []
    assert bioxmlio.info(genome) == bioxmlio.info(genome.records)
    assert bioxmlio.to_db([genome], ":memory:")["wick"].start == 2101
    assert bioxmlio.extract(genome, "protein")[2].id == "wick-PA"
    assert len(bioxmlio.crop(genome, 0, 2000)) == 2000
    assert bioxmlio.plot(genome).axes[0].get_xlim() == (0, 3000)
    # Writing has taken nothing from it.
    assert_same(genome.records, [bioxmlio.read(TILE)])


def test_genes_give_their_sequence_with_only_those_genes(genome_of):
    genome = genome_of(TILE)
    (record,) = bioxmlio.parse(genome["wick"])
    assert [feature.type for feature in record.features] == ["gene", "mRNA", "CDS", "exon", "exon"]
    assert (record.id, record.seq) == ("tile1", bioxmlio.read(TILE).seq)
    assert set(record.annotations.get("sequences", ())) <= {"wick-RA", "wick-PA", "2R"}
    assert [gene_facts(gene) for gene in bioxmlio.Genome(record)] == [gene_facts(genome["wick"])]


@pytest.mark.parametrize("collect", [list, iter, set, lambda items: dict(enumerate(items))])
def test_several_genes_of_a_sequence_give_one_record(genome_of, collect):
    genome = genome_of(TILE)
    chosen = [genome["wick"], genome.transcript("lantern-RB"), genome["wick"]]
    assert len(list(bioxmlio.parse(collect(chosen)))) == 1
    found = ids_in(io.StringIO(written(collect(chosen), "gff3")))
    assert list(found.items()) == [("lantern", ["lantern-RB"]), ("wick", ["wick-RA"])]


def test_isoforms_of_two_look_ups_share_their_gene_and_their_exons(genome_of):
    genome = genome_of(TILE)
    isoforms = [genome.transcript("lantern-RB"), genome.transcript("lantern-RA")]
    assert written(isoforms, "gff3") == written(genome["lantern"], "gff3")
    later = next(iter(genome))
    assert written([*isoforms, later], "gff3") == written(later, "gff3")


def test_genes_mix_with_other_sources():
    genome, other = bioxmlio.Genome(TILE), EXAMPLES / "tile2.chaos.xml"
    found = ids_in([genome["wick"], other, genome.transcript("lantern-RA")])
    assert found == {"lantern": ["lantern-RA"], "wick": ["wick-RA"], "ember": ["ember-RA"]}


def test_a_transcript_takes_only_its_own_cds(genome_of):
    rows = ["s . gene 1 90 . + . ID=g", "s . mRNA 1 90 . + . ID=t;Parent=g"]
    rows += ["s . CDS 1 30 . + 0 ID=a;Parent=t", "s . CDS 11 70 . + 0 ID=b;Parent=t"]
    (alone,) = bioxmlio.Genome(genome_of(text_of(*rows)).transcript("b")).transcripts
    assert (alone.cds.start, alone.cds.end, len(alone.location)) == (10, 70, 90)


def test_an_isoform_without_an_id_does_not_take_that_of_the_first(genome_of):
    features = ["gene 1..90 /gene=a", "mRNA 1..90 /gene=a", "mRNA join(1..20,61..90) /gene=a"]
    second = genome_of(genbank_record(*features))["a"].transcripts[1]
    assert bioxmlio.Genome(second).transcripts == [second]


def test_a_gene_takes_its_polypeptide_and_all_that_lies_in_it(genome_of):
    rows = ["s . pseudogene 1 90 . + . ID=g", "s . mRNA 1 90 . + . ID=t;Parent=g"]
    rows += ["s . polypeptide 1 30 . + . ID=p;Derives_from=t", "s . region 5 9 . + . ID=r;Parent=g"]
    rows += ["s . STS 5 9 . + . ID=m;Parent=r", "s . repeat_region 1 90 . + . ID=other"]
    (record,) = bioxmlio.parse(genome_of(text_of(*rows))["g"])
    assert sorted(feature.id for feature in record.features) == [*"gmprt"]


def test_a_gene_that_runs_off_its_sequence_stays_whole(genome_of):
    gene = documents.game_gene(documents.game_span(11, 40), documents.game_span(151, 190))
    source = documents.game(gene, "ACGT" * 25)
    gene = genome_of(io.StringIO(source))["g"]
    for chosen in (gene, gene.transcripts):
        assert bioxmlio.compare(io.StringIO(written(chosen, "game")), io.StringIO(source)).equal
        assert "<start>151</start>" in written(chosen, "game")


def test_a_gene_keeps_the_genetic_code_of_its_sequence(genome_of):
    rows = ["s . region 1 12 . + . ID=s;transl_table=2", "s . CDS 1 12 . + 0 ID=c;gene=g"]
    genome = genome_of(text_of(*rows, fasta="##FASTA\n>s\nATGTGAATATAA\n"))
    assert bioxmlio.extract(genome["g"], "protein")[0].seq == "MWM"
    del genome["g"].transcripts[0].cds_feature.qualifiers["translation"]
    genome["g"].transcripts[0].cds_feature.qualifiers.pop("transl_table", None)
    assert bioxmlio.extract(genome["g"], "protein")[0].seq == "MWM"
    assert bioxmlio.extract(genome, "protein", genes="g")[0].seq == "MWM"


def test_a_sequence_keeps_its_own_name(genome_of):
    genome = genome_of(text_of("gi|5|x . gene 1 90 . + . ID=g"))
    assert genome["g"].sequence_id == "gi_5_x"
    assert [bioxmlio.read(genome["g"]).id, genome.records[0].id] == ["gi|5|x"] * 2


@pytest.mark.parametrize("what", ["gene", "genome", "look-up"])
def test_a_change_to_qualifiers_is_written(genome_of, what):
    genome = genome_of(TILE)
    gene = genome["wick"]
    gene.feature.qualifiers["note"] = "a plain string"
    genome.transcript("wick-RA").cds_feature.qualifiers["product"] = ["wick protein"]
    del genome.nearest("tile1", 2200).feature.qualifiers["cyto_range"]
    source = {"gene": gene, "genome": genome, "look-up": genome["wick"]}[what]
    features = SeqIO.read(io.StringIO(written(source, "genbank")), "genbank").features
    last = {feature.type: feature.qualifiers for feature in features}
    assert (last["gene"]["note"], last["CDS"]["product"]) == (["a plain string"], ["wick protein"])
    assert "cyto_range" not in last["gene"]


def test_a_gene_from_before_the_database_was_read_whole_is_still_its_gene(genome_of):
    genome = genome_of(TILE)
    gene = genome["wick"]
    assert len(genome) == 2
    gene.feature.qualifiers["note"] = ["late"]
    assert "Note=late" in written(genome, "gff3")


def test_new_qualifiers_and_a_new_location_are_written_too(genome_of):
    genome = genome_of(TILE)
    genome["wick"].feature.qualifiers = {"ID": ["wick"], "note": ["replaced"]}
    genome["wick"].feature.location = SimpleLocation(2000, 2900, 1)
    assert "\tgene\t2001\t2900\t.\t+\t.\tID=wick;Note=replaced" in written(genome, "gff3")


@pytest.mark.parametrize(
    ("rows", "name"),
    [
        (["s . gene 1 900 . + . ID=g;locus_tag=L", "s . CDS 701 790 . + 0 ID=c;locus_tag=L"], "g"),
        ([f"s . mRNA {n}1 {n + 1}5 . + . ID=m{n};gene_id=G" for n in (1, 2, 3)], "m1"),
        (["s . exon 1 9 . + . Parent=m", "s . exon 21 29 . + . Parent=m"], "gene-m"),
    ],
)
def test_a_gene_of_another_database_has_its_rows_that_have_no_link(rows, name):
    database = gffutils.create_db(documents.gff3(*rows), ":memory:", from_string=True)
    (whole,) = bioxmlio.Genome(text_of(*rows))
    assert len(whole.transcripts) in (1, 3) and bioxmlio.Genome(database)[name] == whole


def test_a_database_changes_only_when_it_is_replaced(tmp_path):
    bioxmlio.convert(TILE, path := tmp_path / "genes.db")
    genome = bioxmlio.Genome(path)
    genome["wick"].feature.qualifiers["note"] = ["new"]
    assert "note" not in bioxmlio.Genome(path)["wick"].feature.qualifiers
    bioxmlio.write(genome, path, force=True)
    database = gffutils.FeatureDB(str(path))
    assert (database["wick"]["Note"], database["lantern"].start) == (["new"], 301)
    database.conn.close()


def test_a_row_that_has_changed_is_read_again(tmp_path):
    bioxmlio.convert(TILE, path := tmp_path / "genes.db")
    genome = bioxmlio.Genome(path)
    assert genome["wick"].feature.qualifiers["cyto_range"] == ["42A1-42A2"]
    connection = sqlite3.connect(path)
    connection.execute("UPDATE features SET attributes = replace(attributes, '42A2', '42A9')")
    connection.commit()
    connection.close()
    assert genome["wick"].feature.qualifiers["cyto_range"] == ["42A1-42A9"]


def test_two_look_ups_are_equal_and_hash_alike(genome_of):
    genome = genome_of(TILE)
    gene, transcript = genome["wick"], genome.transcript("wick-PA")
    others = [genome["wick-RA"], genome.nearest("tile1", 2999), bioxmlio.Genome(TILE)["wick"]]
    others += [pickle.loads(pickle.dumps(gene)), list(genome)[1]]
    assert {gene, *others} == {gene} and {transcript} == {other.transcripts[0] for other in others}
    assert transcript in genome
    assert gene not in (genome["lantern"], transcript, "wick")
    assert len(set(genome.transcripts)) == 3


def test_another_version_of_a_gene_is_not_equal():
    def version(end):
        rows = ["s . gene 1 90 . + . ID=g", "s . mRNA 1 90 . + . ID=t;Parent=g"]
        rows += [f"s . exon 1 {end} . + . Parent=t", "s . exon 61 90 . + . Parent=t"]
        return bioxmlio.Genome(text_of(*rows))["g"]

    assert version(20) == version(20) != version(21)


def test_a_gene_of_another_strain_is_not_equal():
    def strain(residues):
        return bioxmlio.Genome(
            text_of("s . mRNA 1 4 . + . ID=t", fasta=f"##FASTA\n>s\n{residues}\n")
        )

    genomes = [strain(residues) for residues in ("ACGTA", "acgtC", "ACCTA")]
    assert len({gene for genome in genomes for gene in genome}) == 2
    assert len({genome.transcript("t") for genome in genomes}) == 2


def test_pickled_genes_are_sources(genome_of):
    genome = genome_of(TILE)
    genes = [genome["wick"], genome["lantern"]]
    assert written(pickle.loads(pickle.dumps(genes)), "game") == written(genes, "game")


def test_a_genome_that_a_release_has_pickled_is_a_source():
    stored = pickle.loads((DATA / "released/version4.genome.pickle").read_bytes())
    genome = stored if isinstance(stored, bioxmlio.Genome) else stored[0]
    assert list(bioxmlio.Genome(genome)) == list(genome) == list(bioxmlio.Genome(list(genome)))
    first = next(iter(genome))
    assert genome.nearest(first.sequence_id, int(first.location.start)) == first


def test_get_and_transcript(genome_of):
    genome = genome_of(TILE)
    assert (genome.get("wick-PA").id, genome.get("nothing")) == ("wick", None)
    names = ["lantern-RB", "LANTERN-rb", "lantern-PB"]
    assert {genome.transcript(name).id for name in names} == {"lantern-RB"}
    for name in ("nothing", "wick"):
        with pytest.raises(KeyError, match=f"there is no transcript '{name}'"):
            genome.transcript(name)
    assert [genome[name].strand for name in ("wick", "lantern")] == [1, -1]
    assert genome.transcript("lantern-RA").strand == -1


def test_a_name_that_fits_several_is_an_error_for_get_and_transcript(genome_of):
    rows = [f"s . gene 1 9 . + . ID=g{n};Name=twin" for n in "12"]
    rows += [f"s . mRNA 1 9 . + . ID=t{n};Parent=g{n};Name=same" for n in "12"]
    # A gene's id does not hide a transcript of another gene.
    rows += ["s . gene 1 9 . + . ID=g3", "s . mRNA 1 9 . + . ID=t3;Parent=g3;transcript_id=g1"]
    genome = genome_of(text_of(*rows))
    with pytest.raises(KeyError, match="'twin' fits 2 genes: g1, g2"):
        genome.get("twin")
    with pytest.raises(KeyError, match="'same' fits 2 transcripts: t1, t2"):
        genome.transcript("same")
    assert genome.transcript("g1").gene.id == "g3"


def test_a_picture_of_a_gene_shows_that_gene(genome_of):
    axes = bioxmlio.plot(genome_of(TILE)["wick"]).axes[0]
    start, end = axes.get_xlim()
    assert 2000 < start < 2100 and 2850 < end < 2950
    assert [text.get_text() for text in axes.texts if "-R" in text.get_text()] == ["wick-RA"]


def test_a_page_of_a_gene_on_a_long_sequence_needs_no_region(tmp_path, monkeypatch):
    monkeypatch.setattr("bioxmlio.tasks.plot.browser.selection.MOST_RESIDUES", 1000)
    genome = bioxmlio.Genome(TILE)
    with pytest.raises(bioxmlio.FormatError, match="too large"):
        bioxmlio.plot(genome, tmp_path / "page.html")
    bioxmlio.plot(genome["wick"], tmp_path / "page.html")
    assert (tmp_path / "page.html").exists()


@pytest.mark.filterwarnings("ignore:.*made unique")
def test_namesakes_keep_their_ids_in_any_order(genome_of):
    rows = [f"{name} . mRNA 1 4 . + . ID=m{name};transcript_id=NM1" for name in "XAY"]
    genome = genome_of(text_of(*rows))
    # These come first, for a database is read whole once it is listed.
    looked_up = [genome.nearest(name, 0) for name in "YAX"]
    pickled = pickle.loads(pickle.dumps(looked_up))
    genes = list(reversed(list(genome)))
    for chosen in (looked_up, pickled, genes, pickle.loads(pickle.dumps(genes))):
        found = [(each.id, each.gene.sequence_id) for each in bioxmlio.Genome(chosen).transcripts]
        assert found == [("NM1", "X"), ("NM1_2", "A"), ("NM1_3", "Y")]


def test_sequences_come_in_the_order_of_the_genome(genome_of):
    genome = genome_of(text_of(*[f"{name} . mRNA 1 4 . + . ID=m{name}" for name in "XAY"]))
    chosen = [genome.transcript(f"m{name}") for name in "YAX"]
    assert [record.id for record in bioxmlio.parse(chosen)] == ["X", "A", "Y"]


def test_genes_of_two_readings_of_a_file_lie_on_one_sequence(genome_of):
    genome = genome_of(TILE)
    together = written([genome["lantern"], genome["wick"]], "gff3")
    assert written([bioxmlio.Genome(TILE)["wick"], genome["lantern"]], "gff3") == together


@pytest.mark.parametrize(
    ("row", "residues"),
    [("s . mRNA 2 4 . + . ID=t", "ACGT"), ("s . mRNA 1 4 . + . ID=other", "ACGA")],
)
def test_another_version_of_a_gene_or_of_its_sequence_stays_apart(row, residues):
    (first,) = bioxmlio.Genome(text_of("s . mRNA 1 4 . + . ID=t", fasta="##FASTA\n>s\nACGT\n"))
    (second,) = bioxmlio.Genome(text_of(row, fasta=f"##FASTA\n>s\n{residues}\n"))
    assert [len(record.features) for record in bioxmlio.parse([first, second])] == [1, 1]


def test_a_blank_before_a_key_in_another_programs_database(tmp_path):
    rows = ["s . mRNA 1 9 . + . ID=t;Name=n", "s . exon 1 9 . + . ID=e;Parent=t;"]
    text = documents.gff3(*rows) + "s\t.\tCDS\t4\t9\t.\t+\t0\tID=c; Parent=t;a=1; a=2\n"
    gffutils.create_db(text, str(tmp_path / "genes.db"), from_string=True).conn.close()
    assert bioxmlio.Genome(tmp_path / "genes.db").transcript("t").cds == SimpleLocation(3, 9, 1)
    features = bioxmlio.read(tmp_path / "genes.db").features
    assert [each.qualifiers["a"] for each in features if each.type == "CDS"] == [["1", "2"]]
    assert [
        key for each in features for key in each.qualifiers if key != key.strip() or not key
    ] == []


@pytest.mark.parametrize("kind", [numpy.uint8, numpy.uint32, numpy.int8])
def test_positions_and_lengths_may_be_numpy_integers(kind):
    genome = bioxmlio.Genome(
        text_of("s . CDS 21 290 . - 0 ID=c", fasta=f"##FASTA\n>s\n{'A' * 300}\n")
    )
    (transcript,), number = genome.transcripts, kind(30)
    assert (len(transcript.upstream(number)), len(transcript.downstream(number))) == (10, 20)
    assert (transcript.from_cds(number), transcript.from_transcript(number)) == (259, 259)
    assert (transcript.to_cds(number), transcript.to_transcript(number)) == (259, 259)
