"""Arranges the rows of standard GenBank into genes as NCBI's validator wants them in a genome.

Nothing here changes a protein or states a fact that the record does not have.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cached_property

from Bio.SeqFeature import SeqFeature, SimpleLocation

from ....genes.coding.exons import ExonChain, as_exons, is_on_both_strands
from ....genes.gene import Gene
from ....genes.record_genes import RecordGenes
from ....genes.transcript import Transcript, lineage_of_transcript, members_of
from ....records.feature_types import LANDMARKS
from ....records.features import first
from ....records.locations import extent, local_parts, with_open_ends
from ....records.unique_names import UniqueNames
from ....reporting.log import Log, kinds
from ..table import Entry
from .ends import PartialEnds
from .products import mend_symbol, name_product, says_nothing
from .qualifiers import mend_qualifiers, settle_ec_numbers, spell_out_exception
from .rows import RNA_KEYS, Row
from .titles import EUKARYOTE, PROKARYOTE, domain_of, organelle_of

_PREFIXED_TAG = re.compile(r"([A-Za-z]\w*)_[A-Za-z0-9]+", re.ASCII)
# Like its symbol, these stand only on the gene.
_OTHER_NAMES = ("gene_synonym", "old_locus_tag")
_WITHOUT_TAGS = ("misc_feature", "mobile_element", "repeat_region")
_ONLY_IN_GENES = ("exon", "intron", "5'UTR", "3'UTR")


@dataclass
class Isoform:
    """The rows of one transcript."""

    transcript: Transcript
    rna: Row | None
    cds: Row | None

    @property
    def rows(self) -> list[Row]:
        return list(filter(None, (self.rna, self.cds)))

    @property
    def is_pseudo(self) -> bool:
        lineage = lineage_of_transcript(self.transcript)
        return lineage.is_pseudo() or any(row.is_pseudo for row in self.rows)


@dataclass
class Locus:
    """The rows of one gene."""

    gene: Gene
    row: Row | None
    isoforms: list[Isoform]
    # The prefix of its locus tag, if it has a tag of the kind that a genome needs.
    prefix: str = ""
    # Its CDS whose protein ``tbl2asn`` cannot make.
    untranslatable: list[Row] = field(default_factory=list)

    @property
    def members(self) -> list[Row]:
        return [row for isoform in self.isoforms for row in isoform.rows]

    @property
    def name(self) -> str:
        return self.gene.name or self.gene.id


class Table:
    """The rows of one sequence. ``ids`` has the proteins and transcripts of the whole output."""

    def __init__(
        self, genes: RecordGenes, entries: list[Entry], ids: UniqueNames, log: Log
    ) -> None:
        self.genes, self._ids, self._log = genes, ids, log
        self.domain = domain_of(genes)
        self.is_of_organelle = bool(organelle_of(genes.record))
        rows = list(map(Row.of, entries))
        self._row_of = {id(row.feature): row for row in rows}
        self._order = {row: number for number, row in enumerate(rows)}
        # The rows that we add before each of the others, and those that we take away.
        self._before: dict[Row, list[Row]] = {}
        self._dropped: set[Row] = set()
        self._taken: set[Row] = set()
        self._ends = PartialEnds(genes, rows, log)
        for row in rows:
            if row.join_abutting_parts():
                log.note(kinds.ABUTTING_PARTS, row.name)
        self._gene_rows = {gene: self._row_of.get(id(gene.feature)) for gene in genes.genes}
        self._pair_empty_genes()
        self.loci = list(filter(None, map(self._locus, genes.genes)))
        self._finish_others([row for row in rows if row not in self._taken])
        self.rows = [new for row in rows for new in self._in_place_of(row)]
        for row in self.rows:
            mend_qualifiers(row, log)

    def _in_place_of(self, row: Row) -> list[Row]:
        added = sorted(self._before.get(row, ()), key=lambda new: new.key != "gene")
        if row in self._dropped:
            return added
        is_ordered = getattr(row.feature.location, "operator", "join") == "order"
        if not is_ordered or row in self._taken or len(row.parts) < 2:
            return [*added, row]
        # A genome may have no order().
        self._log.note(kinds.ORDER_SPLIT, row.name)
        pieces = [row.copy([part]) for part in row.parts]
        for number, piece in enumerate(pieces, 1):
            piece.add("note", f"part {number} of {len(pieces)}")
        return added + pieces

    def _add(self, new: Row, before: Row) -> Row:
        """Put a new row before one of standard GenBank, or before where that was added."""
        anchor = self._row_of[id(before.feature)]
        self._before.setdefault(anchor, []).append(new)
        self._order[new] = self._order[anchor]
        return new

    def _pair_empty_genes(self) -> None:
        """Give a transcript of no gene the empty gene at its very place, as MitoFinder has one."""
        empty = {
            tuple(row.chain): gene
            for gene, row in self._gene_rows.items()
            if row and not (gene.transcripts or gene.is_pseudo)
        }
        for gene in [gene for gene in self._gene_rows if gene.feature is None]:
            place = tuple(ExonChain.of(local_parts(gene.location)))
            if place in empty:
                other = empty.pop(place)
                self._gene_rows[gene], self._gene_rows[other] = self._gene_rows[other], None
                self._log.note(kinds.GENE_PAIRED, other.name or other.id)

    # One gene.

    def _locus(self, gene: Gene) -> Locus | None:
        isoforms = list(map(self._isoform, gene.transcripts))
        locus = Locus(gene, self._gene_rows[gene], isoforms)
        if locus.row is None and not locus.members:
            return None
        if _is_only_a_span(locus):
            self._demote(locus)
            return None
        locus.row = locus.row or self._implied_gene(locus)
        rows = list(filter(None, (locus.row, *locus.members)))
        self._taken.update(rows)
        stated = [first(row.feature.qualifiers, "locus_tag") for row in rows]
        if locus.row and (found := _PREFIXED_TAG.fullmatch(locus.row.get("locus_tag"))):
            locus.prefix = found[1] if found[0] in stated else ""
        for isoform in isoforms:
            self._finish_cds(isoform, locus)
            self._settle_mrna(isoform, locus)
        self._share_names(locus)
        self._share_flags(locus)
        for isoform in isoforms:
            self._ends.pass_up(list(filter(None, (isoform.cds, isoform.rna, locus.row))))
        self._name_products(locus)
        for number, isoform in enumerate(isoforms, 1):
            self._give_ids(isoform, number, locus)
        return locus

    def _isoform(self, transcript: Transcript) -> Isoform:
        """Give a transcript rows of its own, where standard GenBank lets several share one."""
        rna = self._row_of.get(id(transcript.feature))
        cds = self._row_of.get(id(transcript.cds_feature))
        exons = local_parts(transcript.location)
        if cds in self._taken and cds is not None:
            cds = self._add(cds.copy(cds.parts), before=cds)
            self._log.note(kinds.ROW_OF_ITS_OWN, f"a CDS for {transcript.id}")
        if rna in self._taken and rna is not None:
            rna = self._add(rna.copy(exons), before=cds or rna)
            rna.join_abutting_parts()
            self._log.note(kinds.ROW_OF_ITS_OWN, f"an mRNA for {transcript.id}")
        elif rna is not None and ExonChain.of(exons) != ExonChain.of_feature(rna.feature):
            # Its own location may be only a span, or hold the exons of another CDS.
            rna.parts = _with_ends_of(rna, exons)
            rna.join_abutting_parts()
            self._log.note(kinds.MRNA_SPLICED, rna.name)
        if rna and cds and rna.key == "misc_RNA":
            rna.key = "mRNA"
            self._log.note(kinds.ROW_OF_ITS_OWN, f"an mRNA in the place of {rna.name}")
        isoform = Isoform(transcript, rna, cds)
        self._taken.update(isoform.rows)
        return isoform

    def _demote(self, locus: Locus) -> None:
        """Take away the transcripts that only say where a transposon or a remark lies."""
        for isoform in locus.isoforms:
            holder = next(iter(lineage_of_transcript(isoform.transcript).ancestors()))
            for row in isoform.rows:
                self._taken.discard(row)
                row.key = "misc_feature"
                if row.chain == ExonChain.of_feature(holder) and not row.get("note"):
                    self._dropped.add(row)
                self._log.note(kinds.TRANSCRIPT_OF_REPEAT, row.name)

    def _implied_gene(self, locus: Locus) -> Row | None:
        """Add a gene for transcripts that have a tag or a symbol."""
        members = locus.members
        if not any(row.get("locus_tag") or row.get("gene") for row in members):
            return None
        head = min(members, key=self._order.__getitem__)
        row = Row("gene", local_parts(locus.gene.location), {}, head.feature)
        if tag := next(filter(None, (member.get("locus_tag") for member in members)), ""):
            row.add("locus_tag", tag)
        self._log.note(kinds.GENE_ADDED, locus.name)
        return self._add(row, before=head)

    def _finish_cds(self, isoform: Isoform, locus: Locus) -> None:
        if (cds := isoform.cds) is None:
            return
        if isoform.is_pseudo:
            # Else tbl2asn makes a protein of it.
            if not cds.is_pseudo:
                cds.add("pseudo", "")
            return
        if not spell_out_exception(cds, self.genes, self._log):
            self._log.lose(kinds.EXCEPTION_PROTEIN, cds.name, of=cds.feature)
            locus.untranslatable.append(cds)
        self._ends.settle_cds(cds)
        if locus.prefix and self.domain != EUKARYOTE:
            self._ends.mark_unextendable(cds)

    def _settle_mrna(self, isoform: Isoform, locus: Locus) -> None:
        """Add the mRNA that a eukaryote's nuclear CDS lacks, or drop that of a prokaryote's."""
        rna, cds = isoform.rna, isoform.cds
        if cds is None or not locus.prefix or self.is_of_organelle:
            return
        has_mrna = rna is not None and rna.key == "mRNA"
        if not (has_mrna or isoform.is_pseudo) and self.needs_mrnas:
            if rna is not None:
                # It is such as a V_segment, which stays beside the mRNA.
                self._taken.discard(rna)
            exons = as_exons(cds.parts) if rna is None else rna.parts
            rna = Row("mRNA", _with_ends_of(cds, exons), {}, cds.feature)
            if "trans_splicing" in cds.qualifiers:
                rna.add("trans_splicing", "")
            # Nothing is known of its untranslated regions.
            rna.open(five_prime=True)
            rna.open(five_prime=False)
            isoform.rna = self._add(rna, before=cds)
            self._log.note(kinds.ROW_OF_ITS_OWN, f"an mRNA for {cds.name}")
        elif rna is not None and has_mrna and self.domain == PROKARYOTE:
            cds.add("note", *rna.qualifiers.get("note", ()))
            cds.add("db_xref", *rna.qualifiers.get("db_xref", ()))
            self._dropped.add(rna)
            isoform.rna = None
            self._log.note(kinds.MRNA_DROPPED, rna.name)

    @cached_property
    def needs_mrnas(self) -> bool:
        """Tell whether it is a eukaryote's. If the organism does not show that, an intron does."""
        if self.domain:
            return self.domain == EUKARYOTE
        coding = [row for row in self._row_of.values() if row.key == "CDS"]
        is_spliced = any(len(as_exons(row.parts)) > 1 for row in coding)
        return is_spliced and not self.genes.circumference

    def _share_names(self, locus: Locus) -> None:
        """Put all that names the gene on its row, and only its tag on the rows within it."""
        if (gene := locus.row) is None:
            return
        parts = filter(None, (self._row_of.get(id(part)) for part in _parts_of(locus)))
        within = list(dict.fromkeys([*locus.members, *parts]))
        for row in within:
            if row.get("locus_tag") not in ("", gene.get("locus_tag")):
                row.move_to_note("locus_tag")
            for symbol in row.qualifiers.get("gene", ()):
                if gene.get("gene") in ("", gene.get("locus_tag")):
                    gene.qualifiers["gene"] = [symbol]
                elif symbol not in (gene.get("gene"), gene.get("locus_tag")):
                    gene.add("gene_synonym", symbol)
            for name in _OTHER_NAMES:
                gene.add(name, *row.qualifiers.get(name, ()))
        mend_symbol(gene, self._log)
        link = "locus_tag" if gene.get("locus_tag") else "gene"
        for row in within:
            for name in ("gene", *_OTHER_NAMES):
                row.qualifiers.pop(name, None)
            if row.key not in _WITHOUT_TAGS:
                row.qualifiers = {link: []} | row.qualifiers | {link: gene.qualifiers.get(link, [])}

    def _share_flags(self, locus: Locus) -> None:
        """Make a gene a pseudogene if all its transcripts are, and trans-spliced if one is."""
        if (gene := locus.row) is None or not (members := locus.members):
            return
        if not gene.is_pseudo and all(isoform.is_pseudo for isoform in locus.isoforms):
            kind = next(filter(None, (row.get("pseudogene") for row in members)), "")
            gene.add("pseudogene" if kind else "pseudo", kind)
            self._log.note(kinds.GENE_FOLLOWS, f"{locus.name} is a pseudogene")
        parts = [
            part for row in members if "trans_splicing" in row.qualifiers for part in row.parts
        ]
        if len(gene.parts) == 1 and is_on_both_strands(parts):
            parts += [part for row in members for part in row.parts]
            strands = dict.fromkeys(part.strand for part in parts)
            pieces = [extent(part for part in parts if part.strand == way) for way in strands]
            gene.parts = [piece for piece in pieces if piece is not None]
            gene.add("trans_splicing", "")
            self._log.note(kinds.GENE_FOLLOWS, f"{locus.name} lies on both strands")

    def _name_products(self, locus: Locus) -> None:
        for isoform in locus.isoforms:
            for row in isoform.rows:
                name_product(row, locus.row, self._log)
            if isoform.cds:
                settle_ec_numbers(isoform.cds, locus.row, self._log)
            if isoform.rna and isoform.cds and says_nothing(isoform.rna.get("product")):
                isoform.rna.qualifiers["product"] = isoform.cds.qualifiers["product"]

    def _give_ids(self, isoform: Isoform, number: int, locus: Locus) -> None:
        """Pair an mRNA with its CDS. The ids that they had are another submitter's."""
        for row in isoform.rows:
            row.move_to_note("protein_id")
        if isoform.cds is None or isoform.is_pseudo or not (locus.row and locus.prefix):
            return
        stem = f"gnl|{locus.prefix}|{locus.row.get('locus_tag')}"
        ids = {"protein_id": [self._ids.unique(f"{stem}-P{number}")]}
        if isoform.rna is not None and isoform.rna.key == "mRNA":
            ids["transcript_id"] = [self._ids.unique(f"{stem}-T{number}")]
            isoform.rna.qualifiers |= ids
        isoform.cds.qualifiers |= ids
        self._log.note(kinds.IDS_ADDED, ids["protein_id"][0])

    # The rest.

    def _finish_others(self, rows: list[Row]) -> None:
        """Let no row name a gene that the table lacks, and no hit or repeat name any."""
        genes = [locus.row for locus in self.loci if locus.row]
        known = {name: {"", *(gene.get(name) for gene in genes)} for name in ("locus_tag", "gene")}
        parts = {id(part) for locus in self.loci for part in _parts_of(locus)}
        for row in rows:
            is_loose = row.key in _ONLY_IN_GENES and id(row.feature) not in parts
            if is_loose and self.genes.lineage(row.feature).gene is None:
                row.add("note", row.key)
                row.key = "misc_feature"
                self._log.note(kinds.PART_OF_NO_GENE, row.name)
            if row.key in RNA_KEYS:
                name_product(row, None, self._log)
            has_tag = row.get("locus_tag") in known["locus_tag"] and row.key not in _WITHOUT_TAGS
            for name, values in known.items():
                if row.get(name) not in values:
                    if row not in self._dropped:
                        self._log.note(
                            kinds.MOVED_TO_NOTE, f"the {name} of the {row.key} {row.name}"
                        )
                    row.move_to_note(name)
                elif name == "gene" or not has_tag:
                    row.qualifiers.pop(name, None)
            for name in _OTHER_NAMES:
                row.move_to_note(name)


def _parts_of(locus: Locus) -> list[SeqFeature]:
    """List the exons, CDS, codons and UTRs of a gene."""
    return [part for transcript in locus.gene.transcripts for part in members_of(transcript)]


def _is_only_a_span(locus: Locus) -> bool:
    """Tell whether what holds some plain transcripts is no gene, as a transposon in Apollo is."""
    if locus.gene.feature is not None or any(row.key != "misc_RNA" for row in locus.members):
        return False
    lineages = [lineage_of_transcript(isoform.transcript) for isoform in locus.isoforms]
    return all(one.above and one.above.feature.type not in LANDMARKS for one in lineages)


def _with_ends_of(row: Row, parts: list[SimpleLocation]) -> list[SimpleLocation]:
    """Return other parts for a row, open at the ends where the row is."""
    return with_open_ends(parts, row.is_open(five_prime=True), row.is_open(five_prime=False))
