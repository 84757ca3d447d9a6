"""Builds small GAME, Chaos, Chado and GFF3 documents."""


def relation(start, end, seq="s", role="query", more=""):
    numbers = f"<span><start>{start}</start><end>{end}</end></span>"
    return f'<seq_relationship type="{role}" seq="{seq}">{numbers}{more}</seq_relationship>'


def game_span(start, end, kind="exon", attributes="", seq="s"):
    word = f"<type>{kind}</type>" if kind else ""
    return f"<feature_span {attributes}>{word}{relation(start, end, seq)}</feature_span>"


def game_property(key, value):
    return f"<property><type>{key}</type><value>{value}</value></property>"


def game(body, residues="", length=None, root="", seq_extra=""):
    stated = f'length="{length}"' if length else ""
    seq = f'<seq id="s" focus="true" {stated}>{seq_extra}<residues>{residues}</residues></seq>'
    return f"<game {root}>\n{seq}\n{body}\n</game>"


def game_gene(*parts, protein=None):
    peptide = f'<seq id="p" type="aa"><residues>{protein}</residues></seq>' if protein else ""
    inside = "\n".join(parts)
    return (
        '<annotation id="g"><name>g</name><type>gene</type><feature_set id="t"><name>t-RA</name>'
        f"<type>transcript</type>{inside}{peptide}</feature_set></annotation>"
    )


def game_map(start, end):
    numbers = f"<span><start>{start}</start><end>{end}</end></span>"
    return f'<map_position seq="s" type="tile"><arm>X</arm>{numbers}</map_position>'


def place(begin, end, host="s", more=""):
    ends = f"<nbeg>{begin}</nbeg><nend>{end}</nend>"
    return f"<featureloc><srcfeature_id>{host}</srcfeature_id>{ends}{more}</featureloc>"


def chaos_property(key, value):
    return f"<featureprop><type>{key}</type><value>{value}</value></featureprop>"


def feature(name, kind, *parts, residues=None):
    bases = f"<residues>{residues}</residues>" if residues else ""
    head = f"<feature_id>{name}</feature_id><type>{kind}</type>"
    return f"<feature>{head}{''.join(parts)}{bases}</feature>"


def link(subject, other, kind="part_of", more=""):
    ends = f"<subject_id>{subject}</subject_id><object_id>{other}</object_id>"
    return f"<feature_relationship>{ends}<type>{kind}</type>{more}</feature_relationship>"


def chaos(*parts):
    return "<chaos>\n" + "\n".join(parts) + "\n</chaos>"


def chaos_gene(residues, exons, coding, protein=None, length=None):
    size = f"<seqlen>{length}</seqlen>" if length else ""
    parts = [feature("s", "contig", size, residues=residues), feature("g", "gene")]
    parts += [feature("t", "mRNA"), link("t", "g")]
    for number, exon in enumerate(exons):
        parts += [feature(f"e{number}", "exon", place(*exon)), link(f"e{number}", "t")]
    parts += [feature("p", "polypeptide", place(*coding), residues=protein)]
    return chaos(*parts, link("p", "t", "derives_from"))


def gff3(*rows):
    return "##gff-version 3\n" + "".join("\t".join(row.split(" ", 8)) + "\n" for row in rows)


def term(name, column="type_id"):
    return f"<{column}><cvterm><name>{name}</name></cvterm></{column}>"


def chado_feature(name, kind, *parts, residues=None):
    bases = f"<residues>{residues}</residues>" if residues else ""
    key = f"<uniquename>{name}</uniquename>{term(kind) if kind else ''}"
    return f"<feature>{key}{''.join(parts)}{bases}</feature>"


def chado_place(low, high, strand=1, host="s", more=""):
    ends = f"<fmin>{low}</fmin><fmax>{high}</fmax><strand>{strand}</strand>"
    on = f"<srcfeature_id>{chado_feature(host, '')}</srcfeature_id>"
    return f"<featureloc>{on}{ends}{more}</featureloc>"


def chado_link(other, kind="part_of", column="subject_id", more=""):
    end = f"<{column}>{other}</{column}>"
    return f"<feature_relationship>{end}{term(kind)}{more}</feature_relationship>"


def chado_property(key, value, rank=0):
    return f"<featureprop>{term(key)}<value>{value}</value><rank>{rank}</rank></featureprop>"


def chado(*parts, **region):
    stated = [f'<_appdata name="{name}">{value}</_appdata>' for name, value in region.items()]
    return "<chado>\n" + "\n".join([*stated, *parts]) + "\n</chado>"


def celera(body):
    return f'<game version="Celera 3.0" taxon="Exemplum fictum">\n{body}\n</game>'


def celera_axis(name, length, fasta_path):
    return celera(f'<axis_seq id="{name}" length="{length}" fasta_path="{fasta_path}"/>')


def celera_result(name, *spans, axis="s"):
    """Each span is a start, an end and perhaps a type."""
    inside = "".join(
        f"<result_span><span_type>{''.join(kind) or 'HSP'}</span_type>"
        f"{relation(start, end, axis)}</result_span>"
        for start, end, *kind in spans
    )
    return f"<result_set><description>{name} and so on</description>{inside}</result_set>"


def celera_results(program, *results):
    inside = f"<program>{program}</program>{''.join(results)}"
    return celera(f"<computational_analysis>{inside}</computational_analysis>")
