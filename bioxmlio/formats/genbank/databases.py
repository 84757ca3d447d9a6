"""The databases that INSDC allows in a ``db_xref``, and how it spells them."""

from __future__ import annotations

import re

# Those that NCBI's validator takes on a feature. A test asks it about each.
DATABASES = """AceView/WormGenes AFTOL AntWeb APHIDBASE ApiDB ApiDB_CryptoDB ApiDB_PlasmoDB
    ApiDB_ToxoDB Araport ASAP ATCC Axeldb BDGP_EST BDGP_INS BEEBASE BEETLEBASE BEI BGD BOLD CDD CGD
    CK dbClone dbCloneLib dbEST dbProbe dbSNP dbSTS dictyBase DSM DSMZ EcoGene ENSEMBL
    EnsemblGenomes EnsemblGenomes-Gn EnsemblGenomes-Tr ERIC ESTLIB FANTOM_DB FBOL FLYBASE Fungorum
    GABI GDB GeneDB GeneID GO GOA Greengenes GRIN H-InvDB HGNC HMP HOMD HSSP I5KNAL IKMC
    IMGT/GENE-DB IMGT/HLA IMGT/LIGM InterimID InterPro IntrepidBio IRD ISD ISFinder ISHAM-ITS JCM
    JGIDB MaizeGDB MedGen MGI MIM miRBase MycoBank NBRC NextDB niaEST NMPDR NRESTdb OrthoMCL Osa1
    Pathema PBmice PDB PFAM PGN Phytozome PIR PomBase PSEUDO PseudoCap RAP-DB RATMAP RBGE_garden
    RBGE_herbarium RFAM RGD RiceGenes RZPD SEED SGD SGN SoyBase SRPDB SubtiList TAIR TIGRFAM
    TubercuList UniGene UNILIB UniProtKB/Swiss-Prot UniProtKB/TrEMBL UniSTS UNITE VBASE2 VectorBase
    Vega VGNC ViPR VISTA WorfDB WormBase Xenbase ZFIN""".split()
_OTHER_NAMES = {
    "FLYBASE": "FB",
    "GeneID": "LocusID LocusLink EntrezGene NCBI_Gene",
    "MGI": "MGD",
    "MIM": "OMIM",
    "TIGRFAM": "TIGRFAMs",
    "UniProtKB/Swiss-Prot": "Swiss-Prot UniProt/Swiss-Prot",
    "UniProtKB/TrEMBL": "TrEMBL SPTREMBL UniProt/TrEMBL",
    "WormBase": "WB",
}


def _simplified(name: str) -> str:
    return re.sub(r"[\s_-]", "", name.casefold())


_SPELLING = {_simplified(name): name for name in DATABASES}
_SPELLING |= {_simplified(one): name for name, text in _OTHER_NAMES.items() for one in text.split()}


def in_insdc_spelling(xref: str, key: str) -> str:
    """Give nothing if INSDC does not know its database. Only a source may name a taxon."""
    stated, _, accession = xref.partition(":")
    database = _SPELLING.get(_simplified(stated))
    if key == "source" and _simplified(stated) == "taxon":
        database = "taxon"
    return f"{database}:{accession.strip()}" if database and accession.strip() else ""
