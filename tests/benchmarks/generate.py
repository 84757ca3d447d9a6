"""Seeded documents of any size, written without the package's help."""

import random
from dataclasses import dataclass

SENSE = [a + b + c for a in "ACGT" for b in "ACGT" for c in "ACGT"]
SENSE = [codon for codon in SENSE if codon not in ("TAA", "TAG", "TGA")]
_COMPLEMENT = str.maketrans("ACGT", "TGCA")
EXONS, EXON_LENGTH, INTRON_LENGTH, PARTS_IN_A_HIT = 4, 300, 200, 5


@dataclass
class Region:
    name: str
    residues: str
    genes: list  # name, strand, exons (zero-based, 5' first), protein
    hits: list  # name, parts


def regions(count, length, genes, result_spans, seed=1):
    """Make ``count`` sequences, each with that many bases, genes and result spans."""
    from Bio.Seq import translate

    chance = random.Random(seed)
    for number in range(count):
        name = f"seq{number}"
        residues = bytearray(chance.randbytes(length).translate(b"ACGT" * 64))
        models = []
        for index in range(genes):
            start, strand = index * (length // genes), chance.choice((1, -1))
            coding = "ATG" + "".join(chance.choices(SENSE, k=EXONS * EXON_LENGTH // 3 - 2)) + "TAA"
            laid = coding if strand > 0 else reverse_complement(coding)
            lows = [start + n * (EXON_LENGTH + INTRON_LENGTH) for n in range(EXONS)]
            for n, low in enumerate(lows):
                residues[low : low + EXON_LENGTH] = laid[n * EXON_LENGTH :][:EXON_LENGTH].encode()
            exons = [(low, low + EXON_LENGTH) for low in lows][::strand]
            models.append((f"{name}.g{index}", strand, exons, translate(coding[:-3])))
        hits = []
        for index in range(result_spans // PARTS_IN_A_HIT):
            start = chance.randrange(length - 200 * PARTS_IN_A_HIT)
            parts = [(start + 200 * n, start + 200 * n + 90) for n in range(PARTS_IN_A_HIT)]
            hits.append((f"{name}.h{index}", parts))
        yield Region(name, residues.decode(), models, hits)


def reverse_complement(bases):
    return bases.translate(_COMPLEMENT)[::-1]


def _tags(indent, **texts):
    return "".join(f"{' ' * indent}<{tag}>{text}</{tag}>\n" for tag, text in texts.items())


def wrapped(residues):
    return "\n".join(residues[n : n + 60] for n in range(0, len(residues), 60))


def _relation(seq, start, end, role="query"):
    return (
        f'        <seq_relationship type="{role}" seq="{seq}">\n          <span>\n'
        f"{_tags(12, start=start, end=end)}          </span>\n        </seq_relationship>\n"
    )


def game(some_regions):
    yield '<game version="1.2">\n'
    for region in some_regions:
        on = region.name
        yield (
            f'  <seq id="{on}" focus="true">\n'
            f"{_tags(4, residues=wrapped(region.residues))}  </seq>\n"
        )
        for name, strand, exons, protein in region.genes:
            ends = [(low + 1, high)[::strand] for low, high in exons]
            yield f'  <annotation id="{name}">\n{_tags(4, name=name, type="gene")}'
            yield (
                f'    <feature_set id="{name}-RA">\n'
                f"{_tags(6, name=name + '-RA', type='transcript')}"
            )
            yield f'      <feature_span produces_seq="{name}-PA">\n{_tags(8, type="start_codon")}'
            yield f"{_relation(on, ends[0][0], ends[0][0] + 2 * strand)}      </feature_span>\n"
            for start, end in ends:
                yield f"      <feature_span>\n{_tags(8, type='exon')}"
                yield f"{_relation(on, start, end)}      </feature_span>\n"
            yield (
                f'      <seq id="{name}-PA" type="aa">\n{_tags(8, residues=protein)}      </seq>\n'
            )
            yield "    </feature_set>\n  </annotation>\n"
        yield f"  <computational_analysis>\n{_tags(4, program='blastn', database='ests')}"
        for name, parts in region.hits:
            yield f'    <result_set id="{name}">\n{_tags(6, name=name)}'
            for n, (low, high) in enumerate(parts):
                yield (
                    f"      <result_span>\n{_tags(8, score=low % 997)}"
                    f"{_relation(on, low + 1, high)}"
                )
                yield f"{_relation(name, 90 * n + 1, 90 * n + 90, 'subject')}      </result_span>\n"
            yield "    </result_set>\n"
        yield "  </computational_analysis>\n"
    yield "</game>\n"


def _chaos_feature(name, kind, places, parent=None, link="part_of", note=None, **texts):
    xml = (
        f"  <feature>\n{_tags(4, feature_id=name, name=name, uniquename=name, type=kind, **texts)}"
    )
    for rank, (host, begin, end) in enumerate(places):
        where = _tags(6, srcfeature_id=host, nbeg=begin, nend=end, strand=1 if begin < end else -1)
        xml += f"    <featureloc>\n{where}{_tags(6, rank=rank)}    </featureloc>\n"
    if note:
        xml += (
            f"    <featureprop>\n"
            f"{_tags(6, type=note[0], value=note[1], rank=0)}    </featureprop>\n"
        )
    xml += "  </feature>\n"
    if parent:
        ends = _tags(4, subject_id=name, object_id=parent, type=link)
        xml += f"  <feature_relationship>\n{ends}  </feature_relationship>\n"
    return xml


def chaos(some_regions):
    yield "<chaos>\n"
    for region in some_regions:
        on = region.name
        yield _chaos_feature(on, "contig", [], residues=region.residues)
        for name, strand, exons, protein in region.genes:
            whole = [(on, *(min(exons)[0], max(exons)[1])[::strand])]
            yield _chaos_feature(name, "gene", whole, note=("note", "a generated gene"))
            yield _chaos_feature(f"{name}-RA", "mRNA", whole, name)
            for n, exon in enumerate(exons):
                yield _chaos_feature(f"{name}:{n}", "exon", [(on, *exon[::strand])], f"{name}-RA")
            yield _chaos_feature(
                f"{name}-PA", "polypeptide", whole, f"{name}-RA", "derives_from", residues=protein
            )
        for name, parts in region.hits:
            yield _chaos_feature(name, "match", [(on, parts[0][0], parts[-1][1])])
            for n, (low, high) in enumerate(parts):
                places = [(on, low, high), ("est", 90 * n, 90 * n + 90)]
                yield _chaos_feature(
                    f"{name}:{n}", "match_part", places, name, note=("score", low % 997)
                )
    yield "</chaos>\n"


def _chado_feature(name, kind, places, inner="", **texts):
    xml = f"<feature>\n{_tags(2, uniquename=name, name=name, type_id=kind, **texts)}"
    for rank, (host, low, high, strand) in enumerate(places):
        where = _tags(4, fmin=low, fmax=high, strand=strand, rank=rank)
        source = (
            f"<srcfeature_id><feature><uniquename>{host}</uniquename></feature></srcfeature_id>"
        )
        xml += f"  <featureloc>\n{where}    {source}\n  </featureloc>\n"
    return f"{xml}{inner}</feature>\n"


def _chado_parts(features, kind="part_of"):
    opening = f"<feature_relationship><type_id>{kind}</type_id><subject_id>"
    return "".join(f"{opening}{one}</subject_id></feature_relationship>\n" for one in features)


def chado(some_regions):
    yield "<chado>\n"
    for word in "contig gene mRNA exon polypeptide match part_of derives_from".split():
        yield f'<cvterm id="{word}"><name>{word}</name></cvterm>\n'
    for region in some_regions:
        on = region.name
        yield _chado_feature(on, "contig", [], residues=region.residues)
        for name, strand, exons, protein in region.genes:
            low, high = min(exons)[0], max(exons)[1]
            coding = [(on, low + 3 * (strand < 0), high - 3 * (strand > 0), strand)]
            inner = _chado_parts(
                _chado_feature(f"{name}:{n}", "exon", [(on, *exon, strand)])
                for n, exon in enumerate(exons)
            )
            inner += _chado_parts(
                [_chado_feature(f"{name}-PA", "polypeptide", coding, residues=protein)],
                "derives_from",
            )
            whole = [(on, low, high, strand)]
            yield _chado_feature(
                name,
                "gene",
                whole,
                _chado_parts([_chado_feature(f"{name}-RA", "mRNA", whole, inner)]),
            )
        for name, parts in region.hits:
            places = [
                [(on, *part, 1), ("est", 90 * n, 90 * n + 90, 1)] for n, part in enumerate(parts)
            ]
            yield _chado_feature(
                name,
                "match",
                [],
                _chado_parts(
                    _chado_feature(f"{name}:{n}", "match", both) for n, both in enumerate(places)
                ),
            )
    yield "</chado>\n"


def gtf(some_regions):
    for region in some_regions:
        for name, strand, exons, _ in region.genes:
            rest = (
                f'.\t{"+" if strand > 0 else "-"}\t0\tgene_id "{name}"; transcript_id "{name}-RA";'
            )
            for low, high in exons:
                for kind in ("exon", "CDS"):
                    yield f"{region.name}\tgenerated\t{kind}\t{low + 1}\t{high}\t{rest}\n"


def _xff_feature(kind, strand, parts, notes, inner=""):
    places = "".join(
        f'      <span start="{low + 1}" stop="{high}" />\n' for low, high in sorted(parts)
    )
    details = "".join(
        f'      <bj:prop key="{key}">{text}</bj:prop>\n' for key, text in notes.items()
    )
    return (
        f'  <strandedFeature strand="{"+" if strand > 0 else "-"}">\n'
        f"{_tags(4, type=kind, source='generated')}    <location>\n{places}    </location>\n"
        f"    <details>\n{details}    </details>\n"
        + (f"    <featureSet>\n{inner}    </featureSet>\n" if inner else "")
        + "  </strandedFeature>\n"
    )


def xff(some_regions):
    some_regions = list(some_regions)
    wrapped = len(some_regions) > 1
    yield "<DASFEATURES>\n" * wrapped
    for region in some_regions:
        yield f'<SEGMENT id="{region.name}" start="1" stop="{len(region.residues)}">\n' * wrapped
        yield '<featureSet xmlns:bj="http://www.biojava.org/2001/xff-biojava">\n'
        for name, strand, exons, protein in region.genes:
            notes = {"gene": name, "locus_tag": name, "db_xref": f"Generated:{name}"}
            yield _xff_feature("gene", strand, [(min(exons)[0], max(exons)[1])], notes)
            yield _xff_feature("mRNA", strand, exons, notes)
            yield _xff_feature("CDS", strand, exons, notes | {"translation": protein})
        for name, parts in region.hits:
            inner = [
                _xff_feature("match_part", 1, [part], {"score": part[0] % 997}) for part in parts
            ]
            yield _xff_feature(
                "match", 1, [(parts[0][0], parts[-1][1])], {"Name": name}, "".join(inner)
            )
        yield "</featureSet>\n" + "</SEGMENT>\n" * wrapped
    yield "</DASFEATURES>\n" * wrapped


def phyloxml(tips, seed=1):
    """A balanced tree with branch lengths, supports, names and taxonomies."""
    chance = random.Random(seed)
    yield '<phyloxml xmlns="http://www.phyloxml.org">\n<phylogeny rooted="true">\n'
    pending = [(0, tips)]
    while pending:
        item = pending.pop()
        if item is None:
            yield "</clade>\n"
            continue
        low, high = item
        length = _tags(2, branch_length=round(chance.random(), 5))
        if high - low == 1:
            taxon = _tags(4, code=f"T{low % 1000:03}", scientific_name=f"Species number{low}")
            yield (
                f"<clade>\n{_tags(2, name=f'tip{low}')}{length}"
                f"  <taxonomy>\n{taxon}  </taxonomy>\n</clade>\n"
            )
        else:
            yield (
                f"<clade>\n{length}"
                f'  <confidence type="bootstrap">{chance.randrange(101)}</confidence>\n'
            )
            pending += [None, ((low + high) // 2, high), (low, (low + high) // 2)]
    yield "</phylogeny>\n</phyloxml>\n"


def sampled_trees(count, tips=50, seed=1):
    """Trees as BEAST logs them, with a rate on each branch."""
    chance = random.Random(seed)
    table = ",\n".join(f"\t{number} taxon_{number}" for number in range(1, tips + 1))
    yield f"#NEXUS\nBegin trees;\nTranslate\n{table}\n;\n"
    for state in range(count):
        nodes = [str(number) for number in range(1, tips + 1)]
        while len(nodes) > 1:
            pair = [nodes.pop(chance.randrange(len(nodes))) for _ in range(2)]
            branches = [f"{node}:[&rate={chance.random()}]{chance.random()}" for node in pair]
            nodes.append(f"({','.join(branches)})")
        yield f"tree STATE_{state} [&lnP={-chance.random()}] = [&R] {nodes[0]};\n"
    yield "End;\n"
