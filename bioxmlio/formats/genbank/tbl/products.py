"""The symbols of genes and the products of CDS and RNAs, as NCBI's validator takes them."""

from __future__ import annotations

import re
from collections.abc import Iterator

from Bio.SeqUtils import seq3

from ....genes.naming import GENE_NAMES, SYNONYMS, is_uuid
from ....records.features import first
from ....reporting.log import Log, kinds
from ..standard_names import NO_PRODUCT
from .rows import Row

UNKNOWN_TRNA = "tRNA-Xxx"
EC_NUMBER = re.compile(r"[0-9]+(?:\.(?:[0-9]+|-)){3}")
_NEED_PRODUCTS = ("misc_RNA", "ncRNA", "precursor_RNA", "rRNA")
_ID_OF_MAKER = re.compile(r"-gene-[0-9]+\.[0-9]+$")
# The validator takes all of these for "hypothetical protein".
_SAYS_NOTHING = re.compile(
    r".*hypothetical protein.*"
    r"|(?:(?:conserved|hypothetical|predicted|putative|unknown|unnamed) ?)+"
    r"(?:protein(?: product)?)?",
    re.IGNORECASE,
)
_NOT_IN_PRODUCT = re.compile(
    rf"[(\[]?(?:EC[ :]{{0,2}})?{EC_NUMBER.pattern}[)\]]?|[!#%=?@|~]+|\(\)|\.(?= )|\S*[Pp]artial\S*"
)
_NOT_IN_SYMBOL = re.compile(r"[!?~]|[-.:_]+$| gene$")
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
    stated, symbol = row.get("product"), gene.get("gene") if gene else ""
    if row.key == "CDS":
        product = _product_of_cds(stated, symbol)
    elif row.key == "tRNA":
        product = _product_of_trna(row, gene)
    else:
        product = _product_of_other_rna(row, gene, symbol)
    if product == stated:
        return
    is_worth_a_note = stated not in ("", NO_PRODUCT) and not is_uuid(stated)
    if is_worth_a_note:
        row.move_to_note("product")
    row.qualifiers["product"] = [product]
    if product != UNKNOWN_TRNA:
        log.note(kinds.PRODUCT_NAMED, f"{product} for {row.name}")


def _product_of_cds(stated: str, symbol: str) -> str:
    product = "" if is_uuid(stated) else _without_odd_signs(stated)
    if product and not says_nothing(product):
        return product
    if not (name := _without_odd_signs(symbol)):
        return product or NO_PRODUCT
    return name if "protein" in name else f"{name} protein"


def _product_of_trna(row: Row, gene: Row | None) -> str:
    if _TRNA_PRODUCT.fullmatch(row.get("product")):
        return row.get("product")
    amino_acids = filter(None, map(_amino_acid_in, _names_of(row, gene)))
    return next((f"tRNA-{amino_acid}" for amino_acid in amino_acids), UNKNOWN_TRNA)


def _product_of_other_rna(row: Row, gene: Row | None, symbol: str) -> str:
    stated = row.get("product")
    if row.key == "rRNA":
        for name in _names_of(row, gene):
            if standard := rrna_name(name):
                return standard
    has_class = row.get("ncRNA_class") not in ("", "other")
    if row.key not in _NEED_PRODUCTS or row.is_pseudo or (has_class and not stated):
        return stated
    names = [stated, symbol, row.get("standard_name"), first(row.feature.qualifiers, "ID")]
    usable = [name for name in names if name and not is_uuid(name)]
    return usable[0] if usable else "uncharacterized RNA"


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
    found = _RRNA_SIZE.search(name.replace("5_8S", "5.8S"))
    if found and (size := found[1] or found[2]) in _SUBUNITS:
        return f"{size}S ribosomal RNA"
    subunits = [size for size, pattern in _RRNA_SUBUNIT.items() if pattern.search(name)]
    return f"{subunits[0]} subunit ribosomal RNA" if subunits else ""
