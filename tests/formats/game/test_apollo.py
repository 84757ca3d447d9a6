"""Our GAME gives Apollo our genes, or says which it will not. Its saves are checked."""

import io
import re

import pytest
from Bio.Seq import reverse_complement
from lxml import etree

import bioxmlio
from tests.apollo import proteins_in_apollo, saved_by_apollo
from tests.documents import game, game_gene, game_span, gff3, relation
from tests.helpers import (
    CORPUS,
    DATA,
    SHARED,
    assert_same,
    feature_facts,
    needs_shared,
    no_warnings,
    of_type,
    parsed,
    record_of,
    run,
    the,
    warns,
    written,
)

CASES = DATA / "cases" / "originals"
both_strands = pytest.mark.parametrize("is_flipped", [False, True], ids=["plus", "minus"])


def on_minus_strand(record):
    flipped = bioxmlio.flip(record)
    del flipped.annotations["placements"]
    return flipped


def case(name, is_flipped=False):
    record = bioxmlio.read(CASES / "for_apollo" / name)
    return on_minus_strand(record) if is_flipped else record


def gene(residues, *rows, is_flipped=False):
    """Read a gene whose one exon is all the residues. ``rows`` has its CDS."""
    whole = f"1 {len(residues)} . + ."
    head = [
        f"c . gene {whole} ID=g",
        f"c . mRNA {whole} ID=t;Parent=g",
        f"c . exon {whole} Parent=t",
    ]
    record = record_of(gff3(*head, *rows) + f"##FASTA\n>c\n{residues}\n")
    return on_minus_strand(record) if is_flipped else record


def for_apollo(records):
    """Return our GAME, which must read back exactly, and the notices about Apollo."""
    handle = io.StringIO()
    records = records if isinstance(records, list) else [records]
    report = bioxmlio.convert(records, handle, to_format="game")
    text = handle.getvalue()
    assert list(map(feature_facts, parsed(text))) == list(map(feature_facts, records))
    return text, [notice for notice in report.repairs if "Apollo" in notice.kind]


def proteins(record):
    return [cds.qualifiers["translation"][0] for cds in of_type(record, "CDS")]


@both_strands
@pytest.mark.parametrize(
    ("name", "protein"),
    [
        ("plain.gff3", "MYNEAASLSIARISQALSI"),
        ("gene_type.gff3", "MYNEAASLSIARISQALSI"),
        ("names.gb", "MYNEAASLSIARISQALSI"),
        ("selenocysteine.gff3", "MPFFFSTFGUQRLRVFTLA"),
        ("slippage.gff3", "MRITLHLRLAIPGFRDGTG"),
    ],
)
def test_apollo_gets_the_protein_and_saves_the_gene(name, protein, is_flipped):
    record = case(name, is_flipped)
    text, notices = for_apollo(record)
    assert (list(proteins_in_apollo(text).values()), notices) == ([protein], [])
    with no_warnings():
        back = record_of(saved_by_apollo(text))
    assert sorted(feature_facts(back), key=str) == sorted(feature_facts(record), key=str)


@both_strands
@pytest.mark.parametrize(
    ("residues", "rows", "protein"),
    [
        (
            "CCATGAAATAGCCCTAACC",
            ["c . CDS 3 17 . + 0 Parent=t;transl_except=(pos:9..11%2Caa:OTHER)"],
            "MKXP",
        ),
        (
            "CCATGAAATAGCCCTAACC",
            ["c . CDS 3 17 . + 0 Parent=t;transl_except=(pos:9..11%2Caa:Gln)"],
            "MKQP",
        ),
        ("CCATGAAATGACCCTAACC", ["c . CDS 3 17 . + 0 Parent=t;translation=MKUP"], "MKUP"),
        (
            "CCATGAAACCGGTTTTTAACC",
            ["c . CDS 3 11 . + 0 ID=p;Parent=t", "c . CDS 11 19 . + 0 ID=p;Parent=t"],
            "MKPGF",
        ),
        ("ACTGCTAACTAAGCTAGCTAACTAA", ["c . CDS 1 25 . + 1 Parent=t"], "LLTKLAN"),
        (
            "CCATGAAACCCGGGTAACC",
            ["c . CDS 3 17 . + 0 Parent=t", "c . substitution 7 7 . + . residues=G"],
            "MRPG",
        ),
        (
            "CCATGAAATCCCGGGTAACC",
            ["c . CDS 3 18 . + 0 Parent=t", "c . deletion 9 9 . + . ID=d"],
            "MKPG",
        ),
        (
            "CCATGAAACCGGGTAACC",
            ["c . CDS 3 16 . + 0 Parent=t", "c . insertion 9 9 . + . residues=T"],
            "MKSG",
        ),
    ],
    ids="any_residue glutamine stored_U minus_1 open_start substitution deletion insertion".split(),
)
def test_what_changes_a_translation_is_said_in_apollos_terms(residues, rows, protein, is_flipped):
    text, notices = for_apollo(gene(residues, *rows, is_flipped=is_flipped))
    assert (proteins_in_apollo(text), notices) == ({"t": protein}, [])
    with no_warnings():
        assert proteins(record_of(saved_by_apollo(text))) == [protein]


def test_an_error_that_is_marked_on_the_other_strand_has_the_transcripts_letters():
    residues = reverse_complement("CCATGAAACCGGGTAACC")
    rows = [
        "c . mRNA 1 18 . - . ID=t",
        "c . CDS 3 16 . - 0 Parent=t",
        "c . insertion 11 11 . + . residues=A",
    ]
    text, _ = for_apollo(record_of(gff3(*rows) + f"##FASTA\n>c\n{residues}\n"))
    assert proteins_in_apollo(text) == {"t": "MKSG"}


def test_a_frameshift_on_a_tile_has_the_position_on_the_chromosome():
    record = case("slippage.gff3")
    record.annotations["placements"] = [{"sequence": "X", "start": 1000, "end": 1081, "strand": 1}]
    text, _ = for_apollo(record)
    assert "<type>plus_1_translational_frame_shift</type><value>1041</value>" in text


def test_a_genbank_cds_that_slips_has_a_frameshift_and_no_intron():
    text = written(case("slippage.gff3"), "genbank", standard=True)
    record = record_of(text)
    record.features = of_type(record, "CDS")
    text, _ = for_apollo(record)
    assert text.count("<type>exon</type>") == text.count("<type>plus_1_translational") == 1
    assert list(proteins_in_apollo(text).values()) == ["MRITLHLRLAIPGFRDGTG"]


def test_an_open_start_is_not_stated_where_only_that_would_move_it():
    """The second frame has no stop codon, and so is longer."""
    record = gene("ATGCCCTAACCCCCCCCCCCCCCC", "c . CDS 1 9 . + 0 Parent=t;start_range=.,1")
    text, notices = for_apollo(record)
    assert (proteins_in_apollo(text), notices) == ({"t": "MP"}, [])


def test_genes_and_transcripts_have_names_and_places():
    game = etree.fromstring(for_apollo(case("names.gb"))[0].encode())
    assert game.xpath("annotation/name/text()") == ["abcD", "lonely"]
    assert game.xpath("annotation[2]/feature_set/feature_span//span/*/text()") == ["72", "79"]
    game = etree.fromstring(for_apollo(case("plain.gff3"))[0].encode())
    assert game.xpath("annotation//name/text()") == ["g", "t"]


def test_a_name_that_is_changed_in_the_file_is_the_genes():
    text = written(case("plain.gff3"), "game").replace("<name>g</name>", "<name>lamp</name>")
    assert the(record_of(text), "gene").qualifiers["Name"] == ["lamp"]


@pytest.mark.parametrize("above", ["operon", "transposable_element"])
@pytest.mark.parametrize("middle", ["gene", "primary_transcript"])
def test_a_gene_below_another_feature_is_translated(above, middle):
    rows = [
        f"c . {above} 1 12 . + . ID=o",
        f"c . {middle} 1 12 . + . ID=g;Parent=o",
        "c . mRNA 1 12 . + . ID=t;Parent=g",
        "c . coding_exon 1 12 . + . ID=e;Parent=t",
        "c . CDS 1 9 . + 0 ID=p;Parent=t",
    ]
    text, _ = for_apollo(record_of(gff3(*rows) + "##FASTA\n>c\nATGAAATAACCC\n"))
    assert proteins_in_apollo(text) == {"t": "MK"}


def test_the_second_half_of_a_start_codon_is_not_the_last_start():
    rows = ["c . mRNA 1 21 . + . ID=t"]
    for kind, end in (("exon", 21), ("CDS", 19), ("start_codon", 13)):
        rows += [
            f"c . {kind} 1 2 . + 0 ID={kind};Parent=t",
            f"c . {kind} 13 {end} . + 1 Parent=t;ID={kind}{'2' * (kind != 'CDS')}",
        ]
    text, _ = for_apollo(record_of(gff3(*rows) + "##FASTA\n>c\nATGTCCCCCCAGGAAATAACC\n"))
    assert proteins_in_apollo(text) == {"t": "MK"}


@both_strands
@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("one_base_exon.gff3", "an exon of one base"),
        ("two_cds.gff3", "only the last CDS"),
        ("open_start.gff3", "longest reading frame"),
    ],
)
def test_a_notice_names_the_gene_that_apollo_will_misread(name, words, is_flipped):
    _, (notice,) = for_apollo(case(name, is_flipped))
    assert (notice.features, words in str(notice), bool(notice.advice)) == (["g"], True, True)


@pytest.mark.parametrize(
    ("residues", "attributes", "words"),
    [
        ("ATGTGAAAATAA", "transl_table=4", "standard genetic code"),
        ("GCTGCTAAATAA", "note=x", "first codon as M"),
        ("ATGCTNAAATAA", "note=x", "such as N"),
        ("AUGGCUAAAUAA", "note=x", "has a U"),
        ("ATGACGAAATAA", "exception=RNA editing;translation=MMK", "RNA editing"),
        ("ATGAAACCCTAA", "transl_except=(pos:7..9%2Caa:Gl n)", "they differ at residue 3"),
        ("ATGTGATGATAA", "translation=MUU", "2 residues, and ours 3"),
    ],
)
def test_a_notice_says_why_the_protein_differs(residues, attributes, words):
    _, (notice,) = for_apollo(gene(residues, f"c . CDS 1 12 . + 0 Parent=t;{attributes}"))
    assert (notice.features, words in str(notice)) == (["g"], True)


def test_a_letter_that_apollo_cannot_complement():
    row = "c . CDS 1 9 . + 0 Parent=t"
    assert for_apollo(gene("ATGAAATAAR", row))[1] == []
    assert "refuses the file" in str(for_apollo(gene("ATGAAATAAR", row, is_flipped=True))[1][0])


def test_a_gene_that_would_stop_apollo_is_not_one_that_it_translates():
    assert proteins_in_apollo(for_apollo(case("one_base_exon.gff3"))[0]) == {}


def test_trans_splicing_is_named():
    _, (notice,) = for_apollo(bioxmlio.read(CASES / "trans_spliced.chaos.xml"))
    assert (notice.features, "trans-spliced" in notice.kind) == (["g"], True)


def test_sequences_that_apollo_cannot_take_are_named():
    _, (notice,) = for_apollo(case("reversed_tile.chaos.xml"))
    assert (notice.features, "reversed" in notice.kind) == (["c"], True)
    assert for_apollo(bioxmlio.flip(case("reversed_tile.chaos.xml")))[1] == []
    other = case("plain.gff3")
    other.id = other.name = "last"
    _, (notice,) = for_apollo([case("plain.gff3"), other])
    assert (notice.features, "region" in notice.advice) == (["c"], True)


def test_no_such_notice_is_an_error(tmp_path):
    source = CASES / "for_apollo" / "two_cds.gff3"
    result = run("convert", source, tmp_path / "out.game.xml", "--strict", "--verify")
    assert (result.returncode, "Apollo keeps only" in result.stderr) == (0, True)


@both_strands
def test_our_values_have_no_markup(is_flipped):
    row = "c . CDS 1 25 . + 1 ID=a<b;Parent=t;product=R%26D <1>;note=]]>;end_range=25,."
    record = gene("ACTGCTAACTAAGCTAGCTAACTAC", row, is_flipped=is_flipped)
    text, notices = for_apollo(record)
    values = etree.fromstring(text.encode()).xpath("//property/*/text()")
    assert (re.findall("[<&]|]]>", " ".join(values)), notices) == ([], [])
    cds = the(record_of(saved_by_apollo(text)), "CDS")
    assert (repr(cds.location), cds.qualifiers) == feature_facts(record)[-1][1:]


def test_a_users_value_with_markup_stays_and_is_named():
    record = case("plain.gff3")
    the(record, "gene").qualifiers["function"] = ["R&D"]
    text, (notice,) = for_apollo(record)
    assert ("<value>R&amp;D</value>" in text, notice.features) == (True, ["g"])
    assert the(record_of(saved_by_apollo(text), recover=True), "gene").qualifiers["function"] == [
        "R&D"
    ]


@pytest.mark.parametrize("name", ["two_cds.gff3", "open_start.gff3"])
def test_reading_warns_of_a_protein_that_apollo_has_changed(name):
    saved = saved_by_apollo(for_apollo(case(name))[0])
    with warns("not the one that the file had before Apollo saved it: .*g"):
        record_of(saved)


def test_it_warns_though_the_file_stores_no_protein():
    record = record_of(
        game(game_gene(game_span(1, 12), game_span(1, 3, "start_codon")), "ATGATGAAATAA")
    )
    saved = saved_by_apollo(written(record, "game"))
    moved = saved.replace("<start>1</start><end>9</end>", "<start>4</start><end>9</end>")
    with warns("before Apollo saved it"):
        assert proteins(record_of(moved)) == ["MK"]


def test_a_save_keeps_numbers_types_and_shared_exons_and_names_what_it_drops():
    rows = [
        "c . CDS 1 9 . + 0 ID=p;Parent=t;transl_table=11;product=x",
        "c . three_prime_UTR 10 12 . + . ID=u;Parent=t",
        "c . tRNA 2 11 . + . ID=r;Parent=g",
        "c . tRNA 2 11 . + . ID=r2;Parent=g",
        "c . exon 2 11 . + . ID=e;Parent=r,r2",
    ]
    record = gene("GTGAAATAACCC", *rows)
    with warns("is gone since Apollo saved the file: .*u"):
        back = record_of(saved_by_apollo(for_apollo(record)[0]))
    assert the(back, "CDS").qualifiers == the(record, "CDS").qualifiers
    assert sorted(one.type for one in back.features) == "CDS exon exon gene mRNA tRNA tRNA".split()


def test_a_save_keeps_a_pseudogene_and_a_genes_own_span():
    rows = ["c . gene 1 12 . - . ID=g;pseudo=true;rank=3", "c . CDS 2 10 . - 0 ID=p;Parent=g"]
    record = record_of(gff3(*rows) + "##FASTA\n>c\nCTTATTTCATCC\n")
    text, _ = for_apollo(record)
    assert "<type>pseudogene</type>" in text
    assert feature_facts(record_of(saved_by_apollo(text))) == feature_facts(record)


def test_a_selenocysteine_that_is_removed_in_apollo_is_gone():
    text = written(case("selenocysteine.gff3"), "game")
    text = re.sub("<property><type>stop_codon_redef.*?</property>", "", text)
    with warns("before Apollo saved it"):
        assert proteins(record_of(saved_by_apollo(text))) == ["MPFFFSTFG"]


def test_without_residues_a_save_keeps_the_cds():
    rows = ["c . mRNA 1 40 . + . ID=t", "c . CDS 1 12 . + 0 ID=p;Parent=t;start_range=.,1"]
    rows += ["c . CDS 12 23 . + 0 ID=p;Parent=t;translation=LKPGFWH"]
    record = record_of(gff3(*rows))
    text, _ = for_apollo(record)
    assert not re.search("<type>(missing_start|minus_1)", text)
    to_the_end = "<type>polypeptide</type>" + relation(1, 40, "c")
    saved = re.sub("<type>start_codon</type>.*</seq_relationship>", to_the_end, text)
    saved = re.sub(r"<feature_span [^>]*>|<\?bioxmlio.*", _without_attributes, saved)
    assert the(record_of(saved), "CDS").location == the(record, "CDS").location


def _without_attributes(found):
    return "<feature_span>" if found[0].startswith("<feature") else ""


def test_a_cigar_in_a_save_is_apollos():
    output = "<output><type>cigar</type><value>M8 I2 M10 D2 M10</value></output>"
    spans = relation(1, 30, "c") + relation(1, 30, "est", "subject")
    result = f"<result_set><result_span>{output}{spans}</result_span></result_set>"
    saved = saved_by_apollo(written(case("names.gb"), "game"))
    saved = saved.replace(
        "</game>", f"<computational_analysis>{result}</computational_analysis></game>"
    )
    assert the(record_of(saved), "match_part").qualifiers["Gap"] == ["M8 I2 M10 D2 M10"]


def test_celeras_form_of_a_property_has_apollos_too():
    record = record_of(
        game(game_gene(game_span(1, 9), '<property name="k" value="v" editable="true"/>'), length=9)
    )
    text = written(record, "game")
    assert etree.fromstring(text.encode()).xpath("//property[@editable]/*/text()") == ["k", "v"]
    assert_same([record_of(text)], [record])


@pytest.mark.parametrize("kind", ["gene", "pseudogene"])
@pytest.mark.parametrize(
    "coding", [[], ["c . CDS 3 9 . + 0 ID=p;Parent=g", "c . CDS 21 25 . + 2 ID=p;Parent=g"]]
)
def test_the_exons_of_a_gene_are_in_a_transcript(kind, coding):
    rows = [
        f"c . {kind} 1 30 . + . ID=g",
        "c . exon 1 9 . + . Parent=g",
        "c . exon 21 30 . + . Parent=g",
    ]
    game = etree.fromstring(for_apollo(record_of(gff3(*rows, *coding)))[0].encode())
    assert game.xpath("*/feature_set/*[type='exon']//span/*/text()") == ["1", "9", "21", "30"]


def test_the_second_gene_of_a_transcript_has_a_place():
    rows = [
        "c . gene 1 9 . + . ID=a",
        "c . gene 1 30 . + . ID=b",
        "c . mRNA 1 9 . + . ID=t;Parent=a,b",
    ]
    game = etree.fromstring(for_apollo(record_of(gff3(*rows)))[0].encode())
    assert game.xpath("*[@id='b']/feature_set//span/*/text()") == ["1", "30"]


@pytest.mark.parametrize(
    "row",
    [
        "c . CDS 1 9 . + 0 gene=abc",
        "c . mRNA 1 9 . + . Name=abc-RA;gene=abc",
        "c . gene 1 9 . + . gene_name=abc",
    ],
)
def test_a_gene_is_named_as_in_our_other_outputs(row):
    game = etree.fromstring(for_apollo(record_of(gff3(row)))[0].encode())
    assert game.xpath("annotation/name/text()") == ["abc"]


def test_a_sequence_that_is_known_in_part_is_named():
    record = bioxmlio.read(CASES / "for_apollo" / "reversed_tile.chaos.xml", coordinates="parent")
    _, (notice,) = for_apollo(record)
    assert (notice.features, "known only in part" in notice.kind) == (["chr"], True)


def test_a_damaged_reminder_is_an_error_with_its_line():
    text = written(case("plain.gff3"), "game").replace('{"name":"g"}', '{"name":[]}')
    with pytest.raises(bioxmlio.FormatError, match=r"line \d+.*for_apollo"):
        parsed(text)


@pytest.mark.parametrize(("exon", "is_named"), [((1, 40), False), ((-5, 12), True)])
def test_apollo_needs_the_bases_before_a_cds_but_not_those_after(exon, is_named):
    source = game(game_gene(game_span(*exon), game_span(3, 5, "start_codon")), "CCATGAAATAAC")
    assert bool(for_apollo(record_of(source))[1]) == is_named


def test_a_transcript_off_the_sequence_has_its_cdna_inside():
    cdna = '<seq id="t" type="cdna"><residues>ATGAAACCCTAA</residues></seq>'
    parts = game_span(-2, 9), game_span(-2, 0, "start_codon"), cdna
    source = game(
        game_gene(*parts, protein="MKP").replace('id="t">', 'id="t" produces_seq="t">', 1),
        "AAACCCTAA",
    )
    text, notices = for_apollo(record_of(source))
    inside = etree.fromstring(text.encode()).xpath("annotation/feature_set/seq/residues/text()")
    assert ([one.strip() for one in inside], notices) == (["ATGAAACCCTAA"], [])


@pytest.mark.parametrize("between", ["gff3", "genbank"])
def test_stored_proteins_come_back_by_way_of_another_format(between, tmp_path):
    source = etree.parse(CASES / "private_comments.game.xml")
    text = written(
        record_of(written(bioxmlio.read(CASES / "private_comments.game.xml"), between)), "game"
    )
    ours = etree.fromstring(text.encode())

    def products(game):
        names = game.xpath("//@produces_seq")
        return {
            name: "".join(game.xpath(f"string(//seq[@id='{name}']/residues)").split())
            for name in names
        }

    assert products(ours) == products(source) and len(products(ours)) == 4
    assert bioxmlio.convert(io.StringIO(text), tmp_path / "again.gb").coding.confirmed == 2


def test_without_residues_no_cdna_is_named():
    rows = written(bioxmlio.read(CASES / "private_comments.game.xml"), "gff3").partition("##FASTA")[
        0
    ]
    game = etree.fromstring(for_apollo(record_of(rows))[0].encode())
    assert (
        game.xpath("//@produces_seq") == game.xpath("seq[@type='aa']/@id") == ["CG1-PA", "CG2-PA"]
    )


@needs_shared
def test_it_is_valid_against_apollos_schema():
    schema = etree.XMLSchema(etree.parse(SHARED / "specs" / "game-apollo.xsd"))
    records = [case(path.name) for path in sorted((CASES / "for_apollo").iterdir())]
    records.append(
        gene("ATGAAATCCCTAA", "c . CDS 1 13 . + 0 Parent=t", "c . deletion 7 7 . + . ID=d")
    )
    for record in records:
        schema.assertValid(etree.fromstring(written(record, "game").encode()))


@needs_shared
@pytest.mark.parametrize(
    "name",
    [
        "genbank/AE003644.gb",
        "genbank/NC_005816.gb",
        "other-tools/arab1.gb",
        "game/flybase_NPFR1.game.xml",
    ],
)
def test_apollo_gets_the_stored_proteins_of_real_files(name):
    record = bioxmlio.read(CORPUS / name)
    text, notices = for_apollo(record)
    assert (sorted(proteins_in_apollo(text).values()), notices) == (sorted(proteins(record)), [])
    assert sorted(proteins(record_of(saved_by_apollo(text)))) == sorted(proteins(record))
