"""Single genes of unusual shapes, as GFF3, and all that can be done with them."""

import io
import random
from functools import partial

import bioxmlio

from .generate import SENSE

EXON, STEP = 30, 50


def _file(rows, exons):
    """Each exon has ten codons. The first begins with ATG, and the last ends with TAA."""
    coding = "ATG" + "".join(random.Random(1).choices(SENSE, k=10 * exons - 2)) + "TAA"
    residues = "".join(coding[EXON * n :][:EXON].ljust(STEP, "C") for n in range(exons))
    lines = [
        f"s\t.\t{kind}\t{start}\t{end}\t.\t+\t{phase}\t{rest}\n"
        for kind, start, end, phase, rest in rows
    ]
    return f"##gff-version 3\n{''.join(lines)}##FASTA\n>s\n{residues}\n"


def _place(number):
    return STEP * number + 1, STEP * number + EXON


def many_exons(count, name_of_row=lambda _: "c"):
    end = _place(count - 1)[1]
    rows = [("gene", 1, end, ".", "ID=g"), ("mRNA", 1, end, ".", "ID=t;Parent=g")]
    rows += [("exon", *_place(n), ".", f"ID=e{n};Parent=t") for n in range(count)]
    rows += [("CDS", *_place(n), 0, f"ID={name_of_row(n)};Parent=t") for n in range(count)]
    return _file(rows, count)


def many_isoforms(count):
    """All share their first and last exon, and each has a middle one of its own."""
    end = _place(count + 1)[1]
    every = ",".join(f"t{n}" for n in range(count))
    rows = [("gene", 1, end, ".", "ID=g;Name=g")]
    rows += [("mRNA", 1, end, ".", f"ID=t{n};Name=t{n};Parent=g") for n in range(count)]
    rows += [("exon", *_place(n), ".", f"ID=e{n};Parent={every}") for n in (0, count + 1)]
    for n in range(count):
        rows.append(("exon", *_place(n + 1), ".", f"ID=e{n + 1};Parent=t{n}"))
        rows += [("CDS", *_place(at), 0, f"ID=c{n};Parent=t{n}") for at in (0, n + 1, count + 1)]
    return _file(rows, count + 2)


def one_cds_in_many_isoforms(count):
    """They differ only in where they begin."""
    first = count // STEP + 1
    end = _place(first + 1)[1]
    rows = [("gene", 1, end, ".", "ID=g;Name=g")]
    for n in range(count):
        rows.append(("mRNA", n + 1, end, ".", f"ID=t{n};Name=t{n};Parent=g"))
        rows.append(("exon", n + 1, _place(first)[1], ".", f"Parent=t{n}"))
        rows.append(("exon", *_place(first + 1), ".", f"Parent=t{n}"))
        rows += [("CDS", *_place(at), 0, f"ID=c{n};Parent=t{n}") for at in (first, first + 1)]
    return _file(rows, first + 2)


def deep_chain(count):
    rows = [("gene", 1, 80, ".", "ID=r0")]
    rows += [("region", 1, 80, ".", f"ID=r{n + 1};Parent=r{n}") for n in range(count)]
    rows += [("CDS", *_place(n), 0, f"ID=c;Parent=r{count}") for n in range(2)]
    return _file(rows, 2)


SHAPES = [
    ("A gene of {:,} exons", many_exons, 4000),
    ("A CDS with an ID on each of {:,} rows", partial(many_exons, name_of_row="c{}".format), 4000),
    ("A gene of {:,} isoforms", many_isoforms, 4000),
    ("{:,} isoforms with one protein", one_cds_in_many_isoforms, 4000),
    ("A chain of {:,} parents", deep_chain, 4000),
]


def gene_tasks(text):
    def read(text, **options):
        return list(bioxmlio.parse(io.StringIO(text), **options))

    def write(format, **options):
        handle = io.StringIO()
        bioxmlio.write(record, handle, format, **options)
        return handle.getvalue()

    (record,), (twin,) = read(text), read(text)
    tasks = {"read gff3": partial(read, text)}
    for format in ("gff3", "genbank", "game", "chaos", "xff"):
        tasks[f"write {format}"] = partial(write, format)
        tasks[f"read our {format}"] = partial(read, write(format))
    for format in ("gff3", "genbank", "gtf", "bed"):
        tasks[f"write standard {format}"] = partial(write, format, standard=True)
    return tasks | {
        "to_db": partial(bioxmlio.to_db, record, ":memory:"),
        "rederive": partial(bioxmlio.rederive, record),
        "compare": partial(bioxmlio.compare, record, twin, qualifiers=True),
        "compare with standard genbank": partial(
            bioxmlio.compare, record, *read(write("genbank", standard=True))
        ),
        "extract": partial(bioxmlio.extract, record, "protein"),
        "choose isoforms": partial(read, text, isoforms="longest"),
    }
