"""The functions of the gene model, each at the edges of its rule, and on both strands."""

import pytest
from Bio.Seq import Seq, reverse_complement
from Bio.SeqFeature import Location, SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

import bioxmlio
from bioxmlio.genes.coding import exons as splicing
from bioxmlio.genes.coding.coding_sequence import Coding, unknown_protein
from bioxmlio.genes.coding.exons import ExonChain, possible_orders, without_overlaps
from bioxmlio.genes.coding.genetic_codes import code_number, genetic_code
from bioxmlio.genes.coding.recoding import Recoding, SequencingError
from bioxmlio.genes.coding.translation import Bounds, translate, translate_along
from bioxmlio.genes.record_genes import RecordGenes
from bioxmlio.records.locations import Part
from bioxmlio.records.residues import Bases

both_strands = pytest.mark.parametrize("strand", [1, -1])


def chain(text, strand=1):
    """Read "0-9 20-30", which is zero-based. On the minus strand it is mirrored at 100."""
    ends = [[int(number) for number in word.split("-")] for word in text.split()]
    return ExonChain(Part(a, b, 1) if strand > 0 else Part(100 - b, 100 - a, -1) for a, b in ends)


@both_strands
def test_offsets_and_introns(strand):
    exons = chain("10-13 20-22 30-31", strand)
    bases = [10, 11, 12, 20, 21, 30] if strand > 0 else [89, 88, 87, 79, 78, 69]
    assert exons.bases() == bases
    assert [exons.offset_of(base) for base in range(100)] == [
        bases.index(base) if base in bases else None for base in range(100)
    ]
    assert exons.offset_of(bases[0], -strand) is None
    for begin in range(7):
        for stop in range(begin, 8):
            assert exons.cut(begin, stop).bases() == bases[begin:stop]
    assert exons.introns() == chain("13-20 22-30", strand)


@both_strands
@pytest.mark.parametrize("gap", range(-4, 5))
def test_a_frameshift_is_at_most_two_bases(gap, strand):
    one, other = chain(f"10-20 {20 + gap}-40", strand)
    assert (
        splicing.is_frameshift(one, other) == splicing.is_frameshift(other, one) == (abs(gap) < 3)
    )
    assert splicing.is_same_exon(one, other) == (gap < 3)
    assert not splicing.is_same_exon(one, other._replace(strand=-strand))


@both_strands
@pytest.mark.parametrize(
    ("cds", "is_fit"),
    [
        ("10-20", True), ("15-20 30-40 50-55", True), ("32-38", True), ("12-15 14-20 30-33", True),
        ("9-20", False), ("15-21", False), ("15-19 30-35", False), ("15-20 31-35", False),
        ("15-20 50-55", False), ("12-14 17-20", False), ("55-60 70-75", False),
        ("35-40 41-45", False), ("15-20 30-41", False),
    ],
)  # fmt: skip
def test_a_cds_fits_if_it_is_spliced_like_its_exons(cds, is_fit, strand):
    assert splicing.fits(chain("10-20 30-40 50-60", strand), chain(cds, strand)) == is_fit


@both_strands
@pytest.mark.parametrize(
    ("codon", "start", "stop"),
    [
        ("10-11", True, False),
        ("20-22", True, False),
        ("20-23", False, False),
        ("29-31", False, True),
        ("40-41", False, True),
        ("28-31", False, False),
        ("9-12", True, False),
        ("40-43", False, True),
    ],
)
def test_each_half_of_a_split_codon_is_that_codon(codon, start, stop, strand):
    found = [
        splicing.is_codon_of(kind, chain(codon, strand), chain("10-11 20-31 40-41", strand))
        for kind in ("start_codon", "stop_codon")
    ]
    assert found == [start, stop]


@both_strands
@pytest.mark.parametrize(
    ("cds", "others", "wanted"),
    [
        ("25-30 65-68", "", "0-10 20-30 65-70 80-90"),
        ("25-28 62-68", "", "0-10 20-28 62-70 80-90"),
        ("25-33 60-68", "22-33", "0-10 22-33 60-70 80-90"),
        ("25-30 57-68", "57-75", "0-10 20-30 57-75 80-90"),
        ("45-65", "42-50 60-66", "0-10 20-30 40-70 80-90"),
        ("12-15 32-35", "", "12-15 32-35"),
        ("12-18 40-45", "10-18", "10-18 40-50 60-70 80-90"),
    ],
)
def test_the_exons_that_a_cds_needs(cds, others, wanted, strand):
    exons = chain("0-10 20-30 40-50 60-70 80-90", strand)
    assert splicing.exons_for(chain(cds, strand), exons, chain(others, strand)) == chain(
        wanted, strand
    )


def test_exons_without_overlaps():
    exons = chain("0-10 5-15 15-20 30-40").locations()
    assert ExonChain.of(without_overlaps(exons)) == chain("0-10 15-20 30-40")
    assert ExonChain.of(without_overlaps(exons, chain("5-15"))) == chain("5-15 15-20 30-40")


@both_strands
@pytest.mark.parametrize(
    ("given", "is_trans", "circle", "orders"),
    [
        ("30-40 10-20", False, 0, ["10-20 30-40", "30-40 10-20"]),
        ("30-40 10-20", True, 0, ["30-40 10-20", "10-20 30-40"]),
        ("10-20", False, 100, ["10-20"]),
        ("20-30 70-80", False, 100, ["20-30 70-80"]),
        ("0-10 90-100", False, 100, ["90-100 0-10", "0-10 90-100"]),
        ("0-10 90-100", True, 100, ["0-10 90-100", "90-100 0-10"]),
        ("2-10 90-98", False, 100, ["2-10 90-98", "90-98 2-10"]),
        ("90-98 2-10", False, 100, ["90-98 2-10", "2-10 90-98"]),
        ("0-5 8-12 80-85 90-100", False, 100, ["80-85 90-100 0-5 8-12", "0-5 8-12 80-85 90-100"]),
    ],
)
def test_the_orders_that_parts_may_have(given, is_trans, circle, orders, strand):
    found = possible_orders(
        chain(given, strand).locations(), trans_spliced=is_trans, circumference=circle
    )
    assert list(map(ExonChain.of, found)) == [chain(order, strand) for order in orders]


@pytest.mark.parametrize(
    ("text", "number"),
    [("11", 11), (" 2.0 ", 2), ("7", None), ("", None), ("Universal", 1), ("mine", None),
     ("The Vertebrate Mitochondrial Code", 2), ("Bacterial, Archaeal and Plant Plastid", 11)],
)  # fmt: skip
def test_a_code_by_number_or_name(text, number):
    assert code_number(text) == number


def coding_of(bases, stored="", frame=0, errors=(), **qualifiers):
    recoding = Recoding.of({key: [value] for key, value in qualifiers.items()})
    recoding.errors = [SequencingError(*one) for one in errors]
    feature = SeqFeature(SimpleLocation(0, len(bases), 1), type="CDS")
    coding = Coding(feature, genetic_code(""), recoding, stored, frame)
    coding.follow_location()
    return coding


def residues_of(bases):
    """A question mark is a base that is not known."""
    known = bases.rstrip("?")
    return Bases(Seq({0: known} if known else None, len(bases)))


def outcome(translation):
    hints = (
        "no stop",
        "not where",
        "was used",
        "left out",
        "nothing tells",
        "ignored",
        "not in its",
        "inside",
    )
    said = " ".join(f"{kind} {detail}" for kind, detail in translation.warnings.items())
    return translation.parts.length, translation.end.has_stop, [one for one in hints if one in said]


GENE = "ATGAAACCCTAAGGGTTTTGACC"


@pytest.mark.parametrize(
    ("bases", "last", "includes_stop", "more", "wanted"),
    [
        (GENE, None, None, {}, (12, True, [])),
        (GENE, 11, True, {}, (12, True, [])),
        (GENE, 8, False, {}, (12, True, [])),
        (GENE, 11, False, {}, (12, True, [])),
        (GENE, 8, True, {}, (12, True, ["not where", "was used"])),
        (GENE, 8, None, {}, (12, True, [])),
        (GENE, 11, None, {}, (12, True, [])),
        (GENE, 5, None, {}, (12, True, ["not where"])),
        (GENE, 5, None, {"stored": "MK"}, (6, False, ["no stop"])),
        (GENE, 5, None, {"stored": "MKP"}, (12, True, ["not where"])),
        (GENE, 14, None, {}, (15, False, ["no stop", "inside"])),
        (GENE, 50, True, {}, (12, True, ["not in its"])),
        ("TAAAAACCC", None, None, {}, (3, True, [])),
        ("ATGAAACCCGG", None, None, {}, (11, False, ["no stop"])),
        ("ATGAAACCCGG", None, None, {"missing_stop_codon": "true"}, (11, False, [])),
        ("ATGAAACCCGG", 8, None, {}, (9, False, [])),
        ("ATGAAACCCGGG", 8, None, {}, (9, False, ["no stop"])),
        ("CC" + GENE, None, None, {"frame": 2}, (14, True, [])),
        ("CC" + GENE, 7, None, {"frame": 2}, (14, True, ["not where"])),
        ("?" * 20, None, None, {}, (20, False, [])),
        ("?" * 20, None, None, {"stored": "MKP"}, (12, True, [])),
        ("?" * 12, None, None, {"stored": "MKP"}, (12, True, [])),
        ("?" * 11, None, None, {"stored": "MKP"}, (11, False, [])),
        ("?" * 20, None, None, {"stored": "MKP", "frame": 1}, (13, True, [])),
        ("?" * 20, 8, False, {}, (12, True, [])),
        ("?" * 20, 11, True, {}, (12, True, [])),
        ("?" * 20, 11, None, {}, (12, True, ["nothing tells"])),
        ("?" * 20, 8, None, {"stored": "MKP"}, (12, True, [])),
        ("?" * 20, 11, None, {"stored": "MKP"}, (12, True, [])),
        ("?" * 20, 11, True, {"missing_stop_codon": "true"}, (20, False, [])),
        ("ATGAAATCC", None, None, {"transl_except": "(pos:7,aa:TERM)"}, (7, True, [])),
        ("ATGAAATAC", 5, None, {"transl_except": "(pos:7..8,aa:TERM)"}, (8, True, [])),
        ("ATGAAATACTAA", 11, True, {"transl_except": "(pos:7,aa:TERM)"}, (12, True, ["ignored"])),
        ("ATGTAATCC", None, None, {"transl_except": "(pos:7,aa:TERM)"}, (6, True, ["ignored"])),
        (
            "CCATGAAATAAC",
            None,
            None,
            {"transl_except": "(pos:9,aa:TERM)", "frame": 2},
            (9, True, []),
        ),
        ("ATGAAACCCGGG", None, None, {"transl_except": "(pos:7..9,aa:TERM)"}, (9, True, [])),
    ],
)
def test_where_a_cds_ends_along_its_exons(bases, last, includes_stop, more, wanted):
    exons, bounds = ExonChain([Part(0, len(bases), 1)]), Bounds(0, 1, last, includes_stop)
    assert (
        outcome(translate_along(exons, coding_of(bases, **more), bounds, residues_of(bases)))
        == wanted
    )


@both_strands
def test_apollo_ends_a_peptide_one_base_before_its_stop_even_in_an_intron(strand):
    first, last = (10, 29) if strand > 0 else (89, 70)
    bounds, unknown = Bounds(first, strand, last, False), residues_of("?" * 100)
    found = translate_along(chain("10-19 30-40", strand), coding_of("A"), bounds, unknown)
    assert found.parts == chain("10-19 30-33", strand)


@pytest.mark.parametrize(
    ("bases", "following", "includes_stop", "wanted"),
    [
        ("ATGAAATAA", "TAA", True, (9, True, [])),
        ("ATGAAA", "TAA", True, (9, True, ["left out"])),
        ("ATGAAA", "TAA", None, (9, True, [])),
        ("ATGAAA", "CCC", None, (6, False, ["no stop"])),
        ("ATGAAAT", "AAC", None, (7, False, ["no stop"])),
        ("ATGAAAC", "???", None, (7, False, ["no stop"])),
        ("ATGAAA?", "???", None, (7, False, [])),
        ("ATGAA??", "???", True, (7, False, [])),
        ("ATGAAA", "???", False, (9, True, [])),
        ("??????", "???", True, (6, True, [])),
        ("??????", "???", None, (6, True, ["nothing tells"])),
    ],
)
def test_where_a_stated_cds_ends(bases, following, includes_stop, wanted):
    after = [Part(len(bases), len(bases) + 3, 1)]
    assert (
        outcome(translate(coding_of(bases), residues_of(bases + following), after, includes_stop))
        == wanted
    )


def along(bases, **more):
    exons = ExonChain([Part(0, len(bases), 1)])
    return translate_along(exons, coding_of(bases, **more), Bounds(0), residues_of(bases))


def codon(start, name):
    return f"(pos:{start}..{start + 2},aa:{name})"


@pytest.mark.parametrize(
    ("bases", "more", "protein", "excepted"),
    [
        ("ATGTGAAAATGACCCTAA", {"readthrough_stop_codon": "true"}, "MXK", [codon(4, "OTHER")]),
        ("TGAAAATAA", {"readthrough_stop_codon": "W"}, "WK", [codon(1, "Trp")]),
        ("ATGTGAAAATAA", {"readthrough_stop_codon": "Gln"}, "MQK", [codon(4, "Gln")]),
        ("ATGTGAAAATAA", {"readthrough_stop_codon": "false"}, "M", []),
        (
            "ATGTGAAAATGACCCTAA",
            {"readthrough_stop_codon": "U", "stored": "MUKUP"},
            "MUKUP",
            [codon(4, "Sec"), codon(10, "Sec")],
        ),
        (
            "ATGTGAAAATGACCCTAA",
            {"readthrough_stop_codon": "W", "stored": "MWKWP"},
            "MWK",
            [codon(4, "Trp")],
        ),
        ("CATGTGAAAATAA", {"readthrough_stop_codon": "W", "frame": 1}, "MWK", [codon(5, "Trp")]),
        ("ACGAAATAA", {"non_canonical_start_codon": "true"}, "MK", [codon(1, "Met")]),
        ("ATGAAATAA", {"non_canonical_start_codon": "true"}, "MK", []),
        ("TTGAAATAA", {"transl_except": codon(1, "Trp")}, "WK", []),
        ("TTGAAATAA", {"transl_except": codon(4, "Trp")}, "MW", []),
        ("ATGAAATAA", {"transl_except": codon(3, "Trp")}, "MK", []),
        ("ATGAAATAA", {"transl_except": codon(4, "Nothing")}, "MK", []),
        ("ATGCAAACCCTAA", {"plus_1_translational_frame_shift": "3"}, "MKP", []),
        ("ATGAAACCTAA", {"minus1_translational_frameshift": "7"}, "MKP", []),
        (
            "ATGAATGACCCTAA",
            {"errors": [(3, "insertion", "G")], "readthrough_stop_codon": "W"},
            "MEWP",
            [codon(6, "Trp")],
        ),
    ],
)
def test_what_changes_a_translation(bases, more, protein, excepted):
    found = along(bases, **more)
    assert (found.protein, found.exceptions.get("transl_except", [])) == (protein, excepted)


@pytest.mark.parametrize(
    "text", ["(pos:4..6,aa:Nothing)", "nonsense", "(pos:5..7,aa:Trp)", "(pos:40..42,aa:Trp)"]
)
def test_a_transl_except_that_cannot_apply_is_told(text):
    assert "ignored" in outcome(along("ATGAAACCCTAA", transl_except=text))[2]


@pytest.mark.parametrize(
    ("bases", "more", "verdict"),
    [
        ("ACGAAATAA", {"stored": "MK"}, None),
        ("CCCAAATAA", {"stored": "MK"}, False),
        ("ACGAAATAA", {"stored": "MK", "missing_start_codon": "true"}, False),
        ("CATGAAATAA", {"stored": "MK", "frame": 1}, True),
        ("ATGAACGAAATAA", {"stored": "MTK", "frame": 1}, False),
        ("TTGAAATAA", {"stored": "LK", "transl_except": codon(1, "Trp")}, False),
        ("ATGTGAAAATAA", {"stored": "MUK"}, True),
        ("ATGTAGAAATAA", {"stored": "MOK"}, True),
        ("ATGTAAAAATGACCC", {"stored": "MKKUP"}, False),
        ("ATGAAAGG", {"stored": "MKG"}, True),
        ("ATGAAAGG", {"stored": "MKA"}, False),
        ("ATGAAAGA", {"stored": "MKE"}, None),
        ("ATGAAAGA", {"stored": "MKX"}, True),
        ("ATGAAA??????", {"stored": "MKP"}, None),
        ("ATGCCC??????", {"stored": "MKP"}, False),
        ("CCCAAA??????", {"stored": "MKP"}, None),
        ("ATGAAATAA", {"stored": "XX"}, None),
        ("ATGAAATAA", {"stored": "XXX"}, False),
    ],
)
def test_verdicts(bases, more, verdict):
    assert along(bases, **more).verdict is verdict


_LETTERS = "({}, where the stored protein has W)"


@pytest.mark.parametrize(
    ("stored", "words"),
    [
        ("WKP", "3 residues against 3 stored, differing from residue 1 " + _LETTERS.format("M")),
        ("MKW", "3 residues against 3 stored, differing from residue 3 " + _LETTERS.format("P")),
        ("MK", "3 residues against 2 stored, differing from residue 3"),
        ("MKPF", "3 residues against 4 stored, differing from residue 4"),
    ],
)
def test_where_a_protein_differs(stored, words):
    assert list(along(GENE, stored=stored).warnings.values()) == [words]


def test_where_a_stop_lies_inside():
    bases = "ATGAAATAACCCTAA"
    assert list(translate(coding_of(bases), residues_of(bases)).warnings.values()) == [
        "at residue 3"
    ]


def test_an_insertion_on_the_other_strand():
    bases = reverse_complement("ATGAAACTTTTAA")
    coding = coding_of(bases, errors=[(7, "insertion", "TC", 1)])
    found = translate_along(ExonChain([Part(0, 13, -1)]), coding, Bounds(12), residues_of(bases))
    assert found.protein == Seq(reverse_complement(bases[:7] + "TC" + bases[7:])).translate(
        cds=True
    )


def record_with(*rows):
    features = []
    for kind, place, *facts in map(str.split, rows):
        qualifiers = {key: value.split(",") for key, value in (one.split("=") for one in facts)}
        features.append(SeqFeature(Location.fromstring(place), type=kind, qualifiers=qualifiers))
    return SeqRecord(Seq(None, 100_000), features=features)


@pytest.mark.parametrize(
    ("rows", "parents"),
    [
        (["mRNA join(1..9,21..30)", "intron 10..20"], [0]),
        (["mRNA join(1..9,21..30)", "intron 10..19"], []),
        (["mRNA join(1..9,21..30)", "exon 21..30"], [0]),
        (["mRNA join(1..9,21..30)", "exon 22..30"], []),
        (["mRNA join(1..9,21..30)", "exon join(1..9,21..31)"], []),
        (["mRNA join(1..9,21..30)", "5'UTR 1..4"], [0]),
        (["mRNA join(1..9,21..30)", "mRNA join(1..9,21..40)", "exon 1..9"], [0, 1]),
        (["mRNA 1..30", "CDS join(1..9,21..30)"], [0]),
        (["gene 1..30", "tRNA 1..30", "CDS 1..9"], [0]),
        (["gene 1..30", "CDS complement(1..9)"], []),
        (["gene 2..30", "CDS 1..9"], []),
        (["gene 1..30", "CDS 22..31"], []),
        (["gene 1..90", "gene 1..30", "CDS 1..9"], [1]),
        (["gene 1..90 gene=a", "gene 1..30", "CDS 1..9 gene=a"], [0]),
        (["gene 1..30 gene=b", "CDS 1..9 gene=a"], []),
        (["gene 1..30 gene=b locus_tag=L", "CDS 1..9 gene=a locus_tag=L"], [0]),
        (["mRNA 1..30", "mRNA 1..30 gene=a", "CDS 1..9 gene=a"], [1]),
        (["gene 4000..9000", "CDS 8500..8900"], [0]),
        (["gene 4000..4200", "CDS 4100..4190"], [0]),
        (["gene 1..30 ID=g", "CDS 1..9 ID=c"], []),
        (["gene 1..30 ID=g gene=a", "CDS 1..9 ID=c gene=a"], [0]),
        (["gene 1..30 ID=g gene=a", "mRNA 21..30 Parent=g", "CDS 1..9 ID=c gene=a"], []),
        (["gene 1..30 ID=g", "mRNA 21..30 Parent=g", "CDS 1..9"], [0]),
        (["gene 1..30 ID=g", "gene 1..9 ID=h", "CDS 1..9 Parent=g,g,none"], [0]),
    ],
)
def test_the_parents_of_the_last_feature(rows, parents):
    record = record_with(*rows)
    found = bioxmlio.FeatureGraph(record).parents(record.features[-1])
    assert [id(one) for one in found] == [id(record.features[number]) for number in parents]


@pytest.mark.parametrize(
    ("parents", "above"), [("r,t", "tg"), ("r,g", "g"), ("g,t", "tg"), ("r", "r"), ("r,q", "r")]
)
def test_of_several_parents_a_lineage_follows_a_transcript_and_then_a_gene(parents, above):
    record = record_with(
        "contig 1..9 ID=r",
        "contig 1..9 ID=q",
        "gene 1..9 ID=g",
        "mRNA 1..9 ID=t Parent=g",
        f"CDS 1..9 ID=c Parent={parents}",
    )
    lineage = RecordGenes(record, record.features).lineage(record.features[-1])
    assert "".join(one.qualifiers["ID"][0] for one in lineage) == "c" + above
    assert (lineage.transcript is not None, lineage.gene is not None) == (
        "t" in above,
        "g" in above,
    )


def test_the_graph_knows_what_belongs_to_its_record():
    record = record_with("gene 1..90 ID=g")
    graph = bioxmlio.FeatureGraph(record)
    asked = [record.features[0], "g", "h", record_with("gene 1..90 ID=g").features[0]]
    assert [one in graph for one in asked] == [True, True, False, False]


@pytest.mark.parametrize(
    ("rows", "parent"),
    [
        # Of two genes the shorter is taken, even if it lies further along the sequence.
        (["gene 1..600", "gene 500..900", "tRNA 510..580"], 1),
        (["gene 500..1900", "gene 1..600", "tRNA 510..580"], 1),
        # A tag that matches counts for more than length.
        (["gene 1..600 locus_tag=a", "gene 500..900", "tRNA 510..580 locus_tag=a"], 0),
    ],
)
def test_which_of_two_genes_is_the_parent(rows, parent):
    record = record_with(*rows)
    assert bioxmlio.FeatureGraph(record).parents(record.features[-1]) == [record.features[parent]]


def test_a_protein_of_which_only_the_length_is_known():
    assert unknown_protein(4) == "XXXX"
    assert len(unknown_protein(10**9)) < 10**6
