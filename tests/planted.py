"""Plants one random change in a file's text, for ``compare`` or ``verify`` to find.

No change is made with bioxmlio. ``python -m tests.planted 2000`` plants that many in the real files
and compares each with its original. It plants as many in outputs, between writing and verifying.
"""

import io
import random
import re
import sqlite3
import sys
import tempfile
import warnings
from collections import Counter
from contextlib import closing
from functools import cache
from pathlib import Path
from unittest import mock

from lxml import etree

import bioxmlio
from bioxmlio.tasks import write
from tests.helpers import CORPUS

KINDS = ("position", "strand", "phase", "residue", "protein", "link", "drop")
# Each is changed as it is, and in every format that we write it in.
SOURCES = """game/flybase_NPFR1.game.xml game/bioperl_L16622.game.xml game/gadfly_AE003417.game
    game/apollo_dpse_EG3415.xml chaos/flybase_NPFR1.chaos.xml chaos/cgl_cele.sample.chaos.xml
    chaos/blipkit_frogger.chaos.xml chado/gmod_NPFR1.chado.xml chado/apollo_small.chado.xml
    genbank/NC_005816.gb genbank/AE003644.gb gff3/ncbi_gff3.gff3 other-tools/augustus_au9.gff3
    other-tools/agat_stop_split.gtf other-tools/arab1.gb xff/biojava_NC_005816.xff""".split()
FORMATS = ("gff3", "genbank", "game", "chaos", "xff", "gtf", "db", "bed")


# Rows of these types may only repeat others, and the last line of a comparison says so.
REPEATING = {"start_codon", "stop_codon", "exon", "match_part", "contig", "region", "source"}
REPEATING |= {"translate offset"}
REPEATING_IN_GTF = {"gene", "transcript"}


class Chance(random.Random):
    """Remembers the type of the feature that it chose for a change."""

    target = ""

    def row(self, rows):
        chosen = self.choice(rows)
        self.target = chosen[2]
        return chosen

    def element(self, elements):
        chosen = self.choice(elements)
        types = chosen.xpath("ancestor-or-self::*/*[local-name() = 'type']/text()")
        self.target = types[-1].strip() if types else ""
        return chosen


def other_letter(letter, chance, letters):
    new = chance.choice([one for one in letters if one != letter.upper()])
    return new if letter.isupper() else new.lower()


def with_other_letter(text, chance, letters):
    at = chance.choice([found.start() for found in re.finditer("[A-WYZa-wyz]", text)])
    return text[:at] + other_letter(text[at], chance, letters) + text[at + 1 :]


def other_base(text, chance):
    return with_other_letter(text, chance, "ACGT")


def other_protein(text, chance):
    return with_other_letter(text, chance, "ADEFGHIKNPQRSVWY")


def moved(number, chance):
    return str(int(number) + chance.choice([-3, -2, -1, 1, 2, 3]))


def change_rows(rows, kind, chance):
    """Each row has the nine columns of GFF3 or GTF."""
    if kind == "phase":
        row = chance.choice([row for row in rows if row[2] == "CDS"])
        row[7] = chance.choice([one for one in "012" if one != row[7]])
    elif kind == "protein":
        old = chance.choice(re.findall("translation=([A-Z]+)", ";".join(row[8] for row in rows)))
        new = other_protein(old, chance)
        for row in rows:
            row[8] = row[8].replace(old, new)
    elif kind == "link":
        pattern = r'(?<=Parent=)[^;]+|(?<=transcript_id ")[^"]+'
        row = chance.row([row for row in rows if re.search(pattern, row[8])])
        old = re.search(pattern, row[8])[0]
        alike = [re.search(pattern, one[8]) for one in rows if (one[0], one[2]) == (row[0], row[2])]
        new = chance.choice([one[0] for one in alike if one and one[0] != old])
        row[8] = re.sub(pattern, lambda _: new, row[8], count=1)
    elif kind == "position":
        row, column = chance.row(rows), chance.choice([3, 4])
        row[column] = moved(row[column], chance)
    elif kind == "strand":
        row = chance.row([row for row in rows if row[6] in ("+", "-")])
        row[6] = "-" if row[6] == "+" else "+"
    elif kind == "drop":
        chance.row(rows).clear()
    else:
        raise LookupError


def change_gff(text, kind, chance):
    head, mark, fasta = text.partition("##FASTA\n")
    if kind == "residue":
        title, _, residues = fasta.partition("\n")
        own, sign, rest = residues.partition(">")
        return f"{head}{mark}{title}\n{other_base(own, chance)}{sign}{rest}"
    lines = [line.split("\t") for line in head.split("\n")]
    change_rows([line for line in lines if len(line) == 9], kind, chance)
    return "\n".join(map("\t".join, lines)) + mark + fasta


def change_bed(text, kind, chance):
    lines = [line.split("\t") for line in text.splitlines()]
    line = chance.choice(lines)
    if kind == "position":
        column = chance.choice([1, 2, 10] if line[6] == line[7] else [1, 2, 6, 7, 10])
        line[column] = re.sub("[0-9]+", lambda old: moved(old[0], chance), line[column], count=1)
    elif kind == "strand" and line[5] != ".":
        line[5] = "-" if line[5] == "+" else "+"
    elif kind == "drop":
        lines.remove(line)
    else:
        raise LookupError
    return "".join("\t".join(line) + "\n" for line in lines)


def change_database(path, kind, chance):
    with closing(sqlite3.connect(path)) as database, database:
        if kind == "residue":
            key, old = chance.choice(
                [*database.execute("SELECT rowid, residues FROM bioxmlio_residues")]
            )
            new = other_base(old, chance)
            database.execute(
                "UPDATE bioxmlio_residues SET residues = ? WHERE rowid = ?", [new, key]
            )
            return
        names = "seqid, source, featuretype, start, end, score, strand, frame, attributes"
        found = database.execute(f"SELECT rowid, {names} FROM features WHERE start > 0")
        rows = {key: list(map(str, row)) for key, *row in found}
        # The same patterns then find a protein and a parent in JSON.
        for row in rows.values():
            row[8] = re.sub(r'"(Parent|translation)":\["([^"]*)"\]', r";\1=\2;", row[8])
        change_rows(list(rows.values()), kind, chance)
        for key, row in rows.items():
            if not row:
                database.execute("DELETE FROM features WHERE rowid = ?", [key])
                continue
            row[8] = re.sub(";(Parent|translation)=([^;]*);", r'"\1":["\2"]', row[8])
            database.execute(
                f"UPDATE features SET ({names}) = ({'?,' * 8}?) WHERE rowid = ?", [*row, key]
            )


def change_genbank(text, kind, chance):
    location = r"(?m)^ {5}(?!source)\S+ +(\S+(?:\n {21}[^/\s]\S*)*)"
    patterns = {
        "position": location,
        "strand": location,
        "drop": r"(?m)(?<=[(,])([0-9]+\.\.[0-9]+,)|(^ {5}(?!source)\S.*\n(?: {21}.*\n)*)",
        "phase": "/codon_start=([123])",
        "residue": r"(?s)\nORIGIN *\n(.*?)\n//",
        "protein": '/translation="([^"]+)"',
        "link": '/Parent="([^"\n]+)"',
    }
    everywhere = list(re.finditer(patterns[kind], text))
    found = chance.choice(everywhere)
    old, (start, end) = found[found.lastindex], found.span(found.lastindex)
    feature = (
        re.split(r"\n(?= {5}\S)", text[: start + 6])[-1]
        + re.split(r"\n(?= {5}\S)", text[start + 6 :])[0]
    )
    chance.target = (re.findall('/SO_type="(.*)"', feature) or feature.split())[0]
    if kind == "position":
        number = chance.choice(list(re.finditer("[0-9]+", old)))
        new = old[: number.start()] + moved(number[0], chance) + old[number.end() :]
    elif kind == "strand":
        new = old[11:-1] if old.startswith("complement(") else f"complement({old})"
    elif kind == "phase":
        new = chance.choice([one for one in "123" if one != old])
    elif kind == "link":
        new = chance.choice([one[1] for one in everywhere if one[1] != old])
    else:
        new = {"residue": other_base, "protein": other_protein, "drop": lambda *_: ""}[kind](
            old, chance
        )
    return text[:start] + new + text[end:]


def named(*tags):
    return "*[" + " or ".join(f"local-name() = '{tag}'" for tag in tags) + "]"


ON_THE_SEQUENCE = (
    "//seq_relationship[@type = 'query']/span",
    "//featureloc[not(rank > 0) and not(locgroup > 0) and not(../residues and ../type = 'contig')]",
    f"//{named('location')}/{named('span')}",
)
SEQUENCES = "//residues[string-length() > 0] | //_appdata[@name = 'residues']"
FEATURES = f"//{named('feature_span', 'result_span', 'strandedFeature')} | //feature[featureloc]"


def change_xml(text, kind, chance):
    root = etree.fromstring(text.encode(), etree.XMLParser(resolve_entities=False))
    places = [one for path in ON_THE_SEQUENCE for one in root.xpath(path)]
    if kind in ("position", "strand"):
        change_place(chance.element(places), kind, chance)
    elif kind == "residue":
        longest = max(root.xpath(SEQUENCES), key=lambda one: len(one.text))
        longest.text = other_base(longest.text, chance)
    elif kind == "protein":
        proteins = [one for one in root.xpath(SEQUENCES) if re.match(r"\s*M.*[EFILPQ]", one.text)]
        protein = chance.choice(proteins + root.xpath("//*[@key = 'translation']"))
        protein.text = other_protein(protein.text, chance)
    elif kind == "drop":
        feature = chance.element(root.xpath(FEATURES))
        feature.getparent().remove(feature)
    elif kind == "link" and root.tag == "chaos":
        links = root.xpath("//feature_relationship/object_id")
        link = chance.choice(links)
        subject = link.getparent().findtext("subject_id")
        chance.element(root.xpath("feature[feature_id = $name]", name=subject))
        link.text = chance.choice([one.text for one in links if one.text != link.text])
    elif kind == "link" and root.tag == "game":
        part = chance.choice(root.xpath("//feature_set/feature_span | //result_set/result_span"))
        others = root.xpath(f"//{part.getparent().tag}[{part.tag}]")
        chance.choice([one for one in others if one is not part.getparent()]).append(part)
    else:
        raise LookupError
    return etree.tostring(root.getroottree(), encoding="unicode")


def change_place(place, kind, chance):
    ends = place.xpath("start | end | nbeg | nend | fmin | fmax")
    if kind == "position" and ends:
        end = chance.choice(ends)
        end.text = moved(end.text, chance)
    elif kind == "position":
        name = chance.choice(["start", "stop"])
        place.set(name, moved(place.get(name), chance))
    elif ends:
        if ends[0].text == ends[1].text:
            raise LookupError
        for strand in place.findall("strand"):
            strand.text = str(-int(strand.text or 1))
        if ends[0].tag != "fmin":
            ends[0].text, ends[1].text = ends[1].text, ends[0].text
    else:
        (feature,) = place.xpath("../parent::*[@strand = '+' or @strand = '-']")
        feature.set("strand", "-" if feature.get("strand") == "+" else "+")


CHANGERS = {"gff3": change_gff, "gtf": change_gff, "genbank": change_genbank, "bed": change_bed}


@cache
def text_of(source, format):
    """Give a real file, or what we write of it."""
    if format is None:
        return (CORPUS / source).read_text("latin-1"), bioxmlio.info(CORPUS / source)["format"]
    output = io.StringIO()
    bioxmlio.convert(CORPUS / source, output, to_format=format)
    return output.getvalue(), format


def pair_of_inputs(source, format, kind, chance, folder):
    if format == "db":
        paths = [Path(folder, name) for name in ("one.db", "other.db")]
        bioxmlio.convert(CORPUS / source, paths[0], force=True)
        paths[1].write_bytes(paths[0].read_bytes())
        change_database(paths[1], kind, chance)
        return *paths, format
    text, format = text_of(source, format)
    changed = CHANGERS.get(format, change_xml)(text, kind, chance)
    return text, changed, format


def trial(seed, folder):
    """Give the format, the kind of change, and what ``compare`` made of it."""
    chance = Chance(seed)
    while True:
        source, kind = chance.choice(SOURCES), chance.choice(KINDS)
        format, chance.target = chance.choice([None, None, None, *FORMATS]), ""
        try:
            one, other, format = pair_of_inputs(source, format, kind, chance, folder)
        except (LookupError, ValueError, etree.XMLSyntaxError):
            continue  # The file has nothing of that kind.
        return format, kind, outcome(one, other, format, kind, chance.target)


def outcome(one, other, format, kind, target):
    def opened(thing):
        return io.StringIO(thing) if isinstance(thing, str) else thing

    try:
        result = bioxmlio.compare(opened(one), opened(other))
    except bioxmlio.FormatError:
        return "refused"
    if not result.equal:
        return "different"
    if result.summary()[-1] != bioxmlio.compare(opened(one), opened(one)).summary()[-1]:
        return "counted as not compared"
    if target in REPEATING or (format == "gtf" and target in REPEATING_IN_GTF):
        return "a row that only repeats others"
    if target in ("polypeptide", "protein") and kind == "position" and format in ("chaos", "chado"):
        return "a polypeptide with or without its stop codon"
    return "missed"


# Damage to outputs. Each is named by its ending, and whether it is standard.
OUTPUTS = [(ending, False) for ending in "gff3 gb embl game chaos xff gtf bed db fa faa".split()]
OUTPUTS += [("gff3", True), ("gb", True)]
TREE_OUTPUTS = [(ending, False) for ending in "phyloxml nwk nhx nex nexml".split()]
TREE_OUTPUTS += [("nwk", True), ("nex", True)]
TREES = """phyloxml/biopython_apaf.xml phyloxml/biopython_phyloxml_examples.xml
    phyloxml/forester_phyloxml_test_1.xml trees/treeio_beast_mcc.nex trees/treeio_mrbayes.nex
    trees/treeio_raxml_bipartitions.nwk trees/treeio_ADH.nhx""".split()
# Our reader has mended the damage, so that no comparison could find it.
ONLY_BY_CHECKSUM = "failed only by its checksum"
OF_QUALIFIERS = ("value", "no qualifier", "new qualifier")
DAMAGES = (*KINDS, *OF_QUALIFIERS, *OF_QUALIFIERS)
# For each ending, a pattern for one qualifier whose group is the value, and a new qualifier.
ATTRIBUTE = r"(?<=[;\t])(?!bioxmlio:)\w+=([^;\n]+);?", "note=planted;"
FLAT = r'(?m)^(?:FT|  ) {19}/\w+="([^"]+)"\n', " " * 19 + '/note="planted"\n'
PROPERTY = r"<(?P<tag>{})><type>(?!bioxmlio:)[^<]+</type><value>([^<]+)</value>.*?</(?P=tag)>"
QUALIFIER_PATTERNS = {
    "gff3": ATTRIBUTE,
    "gtf": (r'\w+ "([^"]+)"; ?', 'note "planted"; '),
    "gb": FLAT,
    "embl": FLAT,
    "game": (
        PROPERTY.format("property|output") + r"|(?<=>)\s*<(?:name|synonym)>([^<]+)</\w+>",
        "<property><type>note</type><value>planted</value></property>",
    ),
    "chaos": (
        PROPERTY.format("featureprop") + r"|<name>([^<]+)</name>",
        "<featureprop><type>note</type><value>planted</value></featureprop>",
    ),
    "xff": (
        r'<biojava:prop key="(?!bioxmlio:)[^"]+">([^<]+)</biojava:prop>',
        '<biojava:prop key="note">planted</biojava:prop>',
    ),
    "db": (r'"(?!bioxmlio:)\w+":\["([^"\\]+)"\],', '"note":["planted"],'),
    "bed": (r"(?m)(?<=\t)([A-Za-z]\S*)(?=\t0\t)", ""),
    "fa": (r"(?m)(?<=^>)(.+)", ""),
    "faa": (r"\[\w+=([^]]+)\]", "[note=planted] "),
}
TREE_PATTERNS = {
    "length": r'(?::|<branch_length>|length=")([0-9]+\.[0-9]{1,8})',
    "support": r'(?:\)|B=|prob=|posterior=|<confidence[^>]*>|support_value"[^>]*content=")([0-9]+)',
    "name": r"""(?:[(,]'?|<name>|<otu [^>]*label="|\t\t[0-9]+\t'?)([A-Za-z]\w+)(?![\w%]*=)""",
    "value": r'(?:[&,:][\w%]+=\{?|<(?:property|code|scientific_name|mol_seq)[^>]*>|content=")(\w+)',
    "drop": r"(?<=[(,])([\w.]+:[0-9.]+,)|(?s:(<clade[^>]*>(?:(?!<clade).)*?</clade>))",
}


def other_word(text, chance):
    """Change one letter or digit, other than in an escape."""
    letters = re.finditer(r"&#?\w+;|%[0-9A-F]{2}|([A-Za-z0-9])", text)
    at = chance.choice([found.start() for found in letters if found[1]])
    new = other_letter(text[at], chance, "123456789" if text[at].isdigit() else "BDEFHKLMPQRSVW")
    return text[:at] + new + text[at + 1 :]


def change_qualifier(text, ending, kind, chance):
    pattern, new = QUALIFIER_PATTERNS[ending]
    end = text.index("##FASTA") if "##FASTA" in text else len(text)
    found = chance.choice(list(re.finditer(pattern, text[:end])))
    group = max(number for number, value in enumerate(found.groups(), 1) if value)
    if kind == "value":
        start, stop = found.span(group)
        return text[:start] + other_word(found[group], chance) + text[stop:]
    if not new:
        raise LookupError
    if kind == "no qualifier":
        return text[: found.start()] + text[found.end() :]
    margin = found[0][:2] if ending in ("gb", "embl") else ""
    return text[: found.start()] + margin + new + text[found.start() :]


def change_tree(text, kind, chance):
    found = chance.choice(list(re.finditer(TREE_PATTERNS[kind], text)))
    start, stop = found.span(found.lastindex)
    new = "" if kind == "drop" else other_word(found[found.lastindex], chance)
    return text[:start] + new + text[stop:]


def change_fasta(text, kind, chance):
    entries = re.findall(r"(>.*\n)([^>]+)", text)
    at = chance.randrange(len(entries))
    if kind == "residue":
        entries[at] = entries[at][0], other_protein(entries[at][1], chance)
    elif kind == "drop":
        del entries[at]
    else:
        raise LookupError
    return "".join(map("".join, entries))


def damage_database(path, kind, chance):
    if kind not in OF_QUALIFIERS:
        change_database(path, kind, chance)
        return
    with closing(sqlite3.connect(path)) as database, database:
        key, old = chance.choice([*database.execute("SELECT rowid, attributes FROM features")])
        new = change_qualifier(old, "db", kind, chance)
        database.execute("UPDATE features SET attributes = ? WHERE rowid = ?", [new, key])


def damaged(text, ending, kind, chance):
    if (ending, False) in TREE_OUTPUTS:
        return change_tree(text, kind, chance)
    if kind in OF_QUALIFIERS:
        return change_qualifier(text, ending, kind, chance)
    if ending == "embl":
        raise LookupError
    changers = CHANGERS | {"gb": change_genbank, "fa": change_fasta, "faa": change_fasta}
    return changers.get(ending, change_xml)(text, kind, chance)


def verified_after_damage(source, target, standard, kind, chance):
    """Convert, damage the output before it is read back, and return the report."""
    write_items = write.write_items

    def write_and_damage(*arguments):
        report = write_items(*arguments)
        if target.suffix == ".db":
            damage_database(target, kind, chance)
            return report
        text = target.read_text("utf-8")
        new = damaged(text, target.suffix[1:], kind, chance)
        if new == text:
            raise LookupError
        target.write_text(new, "utf-8")
        return report

    with mock.patch.object(write, "write_items", write_and_damage):
        return bioxmlio.convert(source, target, standard=standard, verify=True, force=True)


def damage_trial(seed, folder):
    """Return the output, the kind of damage, and the verdict."""
    chance = Chance(seed)
    while True:
        is_tree = chance.random() < 0.2
        source = CORPUS / chance.choice(TREES if is_tree else SOURCES)
        ending, standard = chance.choice(TREE_OUTPUTS if is_tree else OUTPUTS)
        kind = chance.choice(list(TREE_PATTERNS) if is_tree else DAMAGES)
        try:
            report = verified_after_damage(
                source, Path(folder, f"out.{ending}"), standard, kind, chance
            )
        except (LookupError, ValueError):
            continue  # The output has nothing of that kind, or there is nothing to write.
        verdict = report.verdict
        if verdict == "failed" and "since it was written" in str(report.comparison.differences[0]):
            verdict = ONLY_BY_CHECKSUM
        return f"standard {ending}" if standard else ending, kind, verdict


def print_outcomes(run, count, wrong):
    with tempfile.TemporaryDirectory() as temporary:
        trials = [run(seed, temporary) for seed in range(count)]
    for column in zip(*trials, strict=True):
        print(", ".join(f"{name} {count}" for name, count in Counter(column).most_common()))
    print("missed:", *[seed for seed, found in enumerate(trials) if found[2] in wrong])


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print_outcomes(trial, int(sys.argv[1]), ["missed"])
    print_outcomes(damage_trial, int(sys.argv[1]), ["complete", "partial"])
