"""Products and other qualifiers, in the forms that NCBI's validator takes."""

from __future__ import annotations

import re
from collections.abc import Iterator

from Bio.SeqUtils import seq3

from ....genes.coding.coding_sequence import has_exception, same_protein
from ....genes.coding.recoding import RecodedCodon
from ....genes.naming import GENE_NAMES, SYNONYMS, is_uuid
from ....genes.record_genes import RecordGenes
from ....records.features import first
from ....records.residues import normal_protein
from ....reporting.log import Log, kinds
from ..standard_names import NO_PRODUCT
from .rows import Row

UNKNOWN_TRNA = "tRNA-Xxx"
# INSDC has no such exception, and the validator needs it where a CDS skips a base.
_LOW_QUALITY = "low-quality sequence region"
_EC_NUMBER = re.compile(r"[0-9]+(?:\.(?:[0-9]+|-)){3}")
_NAMED_EC_NUMBER = re.compile(rf"\bEC[ :]{{0,2}}({_EC_NUMBER.pattern})(?![0-9.]*[0-9])")
_ID_OF_MAKER = re.compile(r"-gene-[0-9]+\.[0-9]+$")
# The validator takes all of these for "hypothetical protein".
_SAYS_NOTHING = re.compile(
    r".*hypothetical protein.*"
    r"|(?:(?:conserved|hypothetical|predicted|putative|unknown|unnamed) ?)+"
    r"(?:protein(?: product)?)?",
    re.IGNORECASE,
)
_NOT_IN_PRODUCT = re.compile(
    rf"[(\[]?(?:EC[ :]{{0,2}})?{_EC_NUMBER.pattern}[)\]]?|[!#%=?@|~]+|\(\)|\.(?= )|\S*[Pp]artial\S*"
)
_NOT_IN_SYMBOL = re.compile(r"[!?~]|[-.:_]+$| gene$")
_ACCESSION = (
    r"(?:RefSeq:[A-Z]{2}_[A-Z]*[0-9]+\.[0-9]+"
    r"|(?:INSD|GenBank|EMBL|DDBJ):[A-Z]{1,6}[0-9]{5,}\.[0-9]+"
    r"|(?:UniProt|UniProtKB|SwissProt|KEGG):[^\s,]+)"
)
_ACCESSIONS = rf"{_ACCESSION}(?:,{_ACCESSION})*"
_INFERENCE = re.compile(
    r"(?:(?:COORDINATES|DESCRIPTION|EXISTENCE): ?)?(?:"
    r"(?:ab initio prediction|profile|nucleotide motif|protein motif): ?\S+"
    rf"|alignment: ?[^\s:]+(?::[^\s:]+(?::{_ACCESSIONS})?)?"
    r"|similar to (?:(?:AA |DNA )?sequence|RNA sequence(?:, (?:mRNA|EST|other RNA))?)"
    rf"(?: \(same species\))?: ?{_ACCESSIONS})"
)
_LETTERS = "ACDEFGHIKLMNPQRSTVWYU"
_FULL_NAMES = """alanine cysteine aspartate glutamate phenylalanine glycine histidine isoleucine
    lysine leucine methionine asparagine proline glutamine arginine serine threonine valine
    tryptophan tyrosine selenocysteine""".split()
_AMINO_ACIDS = {
    **{word.lower(): word for word in (*map(seq3, _LETTERS), "Pyl", "fMet", "Ile2")},
    **dict(zip(_FULL_NAMES, map(seq3, _LETTERS), strict=True)),
    "imet": "Met",
}
_AMINO_ACID = rf"(?<![a-z])(?i:({'|'.join(sorted(_AMINO_ACIDS, key=len, reverse=True))}))(?![a-z])"
# As in tRNA-Lys, chr1.trna2-LysCTT, MAKER's -noncoding-Lys_TTT, an anticodon's aa, and Lys_tRNA.
_BY_WORD = [
    re.compile(rf"(?i:t-?rna|transfer rna|trn|,aa|-noncoding)[^A-Za-z]*{_AMINO_ACID}"),
    re.compile(rf"^{_AMINO_ACID}(?:[^A-Za-z]*(?i:trna)|$)"),
]
# As in trnK-UUU, FlyBase's tRNA:K2:42Ae, yeast's tK(CUU)J, and HGNC's MT-TK and TRK-CTT1-1.
_BY_LETTER = re.compile(
    rf"(?:trn|tRNA:|t(?=.\([ACGU]{{3}}\))|(?i:MT-T)(?=.[0-9]?$)|TR(?=.-[ACGT]{{3}}))"
    rf"([{_LETTERS}]|fM)(?![a-z])"
)
_TRNA_PRODUCT = re.compile(rf"tRNA-(?:{'|'.join(_AMINO_ACIDS.values())})(?:\([acgtu]{{3}}\))?")
_SUBUNITS = "4.5 5 5.8 12 15 16 18 21 23 25 26 28".split()
_RRNA_SIZE = re.compile(r"(?<![0-9.])([0-9.]+) ?S(?![A-QS-Za-qs-z])|rrn([0-9.]*[0-9])")
_RRNA_SUBUNIT = {
    "large": re.compile(r"large subunit|\b(?:LSU|l-rRNA|lrRNA|rrnL|rnl)"),
    "small": re.compile(r"small subunit|\b(?:SSU|s-rRNA|srRNA|rrnS|rns)"),
}


def mend_symbol(gene: Row, log: Log) -> None:
    """Leave a gene only a symbol that the validator takes."""
    symbol = gene.get("gene")
    is_id = is_uuid(symbol) or bool(_ID_OF_MAKER.search(symbol))
    if symbol == gene.get("locus_tag"):
        gene.qualifiers.pop("gene", None)
    elif is_id or _NOT_IN_SYMBOL.search(symbol):
        gene.move_to_note("gene")
        if (plain := _NOT_IN_SYMBOL.sub("", symbol)) and not is_id:
            gene.add("gene", plain)
        log.note(kinds.MOVED_TO_NOTE, f"the symbol {symbol}")


def name_product(row: Row, gene: Row | None, log: Log) -> None:
    """Give a CDS or an RNA the product that it must have. Any other that it had becomes a note."""
    stated = row.get("product")
    product = _product_for(row, gene)
    if product == stated:
        return
    is_worth_a_note = stated not in ("", NO_PRODUCT) and not is_uuid(stated)
    if is_worth_a_note:
        row.move_to_note("product")
    row.qualifiers["product"] = [product]
    if product != UNKNOWN_TRNA:
        log.note(kinds.PRODUCT_NAMED, f"{product} for {row.name}")


def _product_for(row: Row, gene: Row | None) -> str:
    stated, symbol = row.get("product"), "" if gene is None else gene.get("gene")
    if row.key == "CDS":
        product = "" if is_uuid(stated) else _without_odd_signs(stated)
        if symbol and (not product or _SAYS_NOTHING.fullmatch(product)):
            product = _without_odd_signs(symbol)
            product = f"{product} protein" if "protein" not in product else product
        return product.strip() or NO_PRODUCT
    if row.key == "tRNA" and not _TRNA_PRODUCT.fullmatch(stated):
        amino_acid = next(filter(None, map(_amino_acid_in, _names_of(row, gene))), "")
        return f"tRNA-{amino_acid}" if amino_acid else UNKNOWN_TRNA
    if row.key == "rRNA" and (
        standard := next(filter(None, map(rrna_name, _names_of(row, gene))), "")
    ):
        return standard
    if row.key in ("misc_RNA", "ncRNA", "precursor_RNA", "rRNA") and not row.is_pseudo:
        if not stated and row.get("ncRNA_class") not in ("", "other"):
            return stated
        names = [
            stated,
            symbol,
            row.get("standard_name"),
            first(row.feature.qualifiers, "ID"),
        ]
        usable = [name for name in names if name and not is_uuid(name)]
        return usable[0] if usable else "uncharacterized RNA"
    return stated


def says_nothing(product: str) -> bool:
    return is_uuid(product) or bool(_SAYS_NOTHING.fullmatch(product))


def _without_odd_signs(product: str) -> str:
    """Remove what the validator takes for an error of parsing."""
    plain = " ".join(_NOT_IN_PRODUCT.sub(" ", product).split())
    if plain.endswith("]"):
        plain = plain.replace("[", "(").replace("]", ")")
    for opening, closing in ("()", "[]"):
        if plain.count(opening) != plain.count(closing):
            plain = " ".join(plain.replace(opening, " ").replace(closing, " ").split())
    return plain.lstrip("\"'-.: ").rstrip(",-./:\\_ ")


def _names_of(row: Row, gene: Row | None) -> Iterator[str]:
    """Yield what an RNA and its gene are called, the likeliest to tell its kind first."""
    keys = ("product", "anticodon", "aminoacid", "amino_acid", "isotype", *GENE_NAMES, *SYNONYMS)
    for holder in filter(None, (row, gene)):
        yield from holder.qualifiers.get("product", ())
        for key in (*keys, "standard_name", "transcript_name", "ID"):
            yield from holder.feature.qualifiers.get(key, ())


def _amino_acid_in(name: str) -> str:
    for pattern in _BY_WORD:
        if found := pattern.search(name):
            return str(_AMINO_ACIDS[found[1].lower()])
    if found := _BY_LETTER.match(name.removeprefix("mt:")):
        return "fMet" if found[1] == "fM" else str(seq3(found[1]))
    return ""


def rrna_name(name: str) -> str:
    """Return the standard name of an rRNA, if a name tells which it is."""
    # Rfam and barrnap write 5_8S.
    if (found := _RRNA_SIZE.search(name.replace("5_8S", "5.8S"))) and (
        size := found[1] or found[2]
    ) in _SUBUNITS:
        return f"{size}S ribosomal RNA"
    subunits = [size for size, pattern in _RRNA_SUBUNIT.items() if pattern.search(name)]
    return f"{subunits[0]} subunit ribosomal RNA" if subunits else ""


def mend_qualifiers(row: Row, log: Log) -> None:
    """Make a note of each value that the validator refuses, and add those that only it demands."""
    qualifiers = row.qualifiers
    if invalid := [
        text for text in qualifiers.get("inference", ()) if not _INFERENCE.fullmatch(text)
    ]:
        qualifiers["inference"] = [text for text in qualifiers["inference"] if text not in invalid]
        if row.key != "assembly_gap":
            row.add("note", *(f"inference: {text}" for text in invalid))
        log.note(kinds.MOVED_TO_NOTE, f"the inference {invalid[0]}", len(invalid))
    if "old_locus_tag" in qualifiers:
        tags = [tag.strip() for text in qualifiers["old_locus_tag"] for tag in text.split(",")]
        qualifiers["old_locus_tag"] = list(filter(None, tags))
    if row.get("satellite").startswith("microsatellite"):
        row.add("rpt_type", "tandem")
    is_bare = row.key in ("misc_feature", "repeat_region") and not any(qualifiers.values())
    if is_bare or (row.get("regulatory_class") == "other" and not row.get("note")):
        row.add("note", str(row.feature.type).replace("_", " "))


def spell_out_exception(cds: Row, genes: RecordGenes, log: Log) -> bool:
    """Name each codon that an exception changes. Tell whether the row then gives the protein."""
    protein = normal_protein(cds.get("translation"))
    if not (protein and has_exception(cds.feature.qualifiers)):
        return True
    if _LOW_QUALITY in cds.feature.qualifiers["exception"]:
        cds.add("exception", _LOW_QUALITY)
    translation = genes.translation_as(cds.feature, cds.as_feature())
    plain = translation.protein
    if not plain or same_protein(plain, protein):
        return True
    if len(plain) == len(protein) + 1 and not translation.end.has_stop:
        protein += "*"
    if len(plain) != len(protein):
        return False
    for number, (read, stored) in enumerate(zip(plain, protein, strict=True)):
        if not same_protein(read, stored):
            begin = translation.coding.frame + 3 * number
            cds.add("transl_except", str(RecodedCodon(cds.chain.cut(begin, begin + 3), stored)))
    # The validator refuses RNA editing beside the codons that it changes.
    cds.move_to_note("exception")
    log.note(kinds.EDITED_CODONS, cds.name)
    return True


def settle_ec_numbers(cds: Row, gene: Row | None, log: Log) -> None:
    """Give a CDS the EC numbers that its notes name. A protein without a name may have none."""
    notes = cds.qualifiers.get("note", [])
    named = [number for note in notes for number in _NAMED_EC_NUMBER.findall(note)]
    if says_nothing(cds.get("product")):
        cds.move_to_note("EC_number")
    elif named:
        cds.add("EC_number", *named)
    # The validator takes any such number in the note of a CDS for an EC number that is misplaced.
    refused = [note for note in cds.qualifiers.get("note", ()) if _EC_NUMBER.search(note)]
    if refused and gene is not None and not cds.get("EC_number"):
        cds.qualifiers["note"] = [note for note in cds.qualifiers["note"] if note not in refused]
        gene.add("note", *refused)
        log.note(kinds.MOVED_TO_NOTE, f"what looks like an EC number of {cds.name}, on its gene")
