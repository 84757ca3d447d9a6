"""GAME, Chaos-XML, XFF and lossless phyloXML for Biopython.

Importing this package registers the formats. Only the names in ``__all__`` are public. Each is
loaded when it is first used.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from .pickles import register_moved_modules as _register_moved_modules
from .plugin import register as _register
from .plugin import use_lossless_phyloxml

if TYPE_CHECKING:
    from .genes.coding.translation import Codon
    from .genes.gene import Gene
    from .genes.hierarchy import FeatureGraph
    from .genes.transcript import Transcript
    from .phylo.attaching import Attachment
    from .phylo.phylogeny import Phylogeny
    from .reporting.comparison import Comparison, Difference
    from .reporting.errors import BioXMLWarning, FormatError, UsageError
    from .reporting.notices import Notice, Problem
    from .reporting.report import CodingChecks, Report
    from .streams.options import Limits
    from .tasks.annotate import annotate, attach_records
    from .tasks.batch import Outcome, convert_many
    from .tasks.compare import compare
    from .tasks.convert import convert
    from .tasks.database import from_db, to_db
    from .tasks.edit import crop, flip, rederive
    from .tasks.extract import alignments, extract
    from .tasks.genome import Genome
    from .tasks.info import info
    from .tasks.plot import plot
    from .tasks.read import parse, parse_trees, read, read_tree
    from .tasks.validate import validate
    from .tasks.write import write

__version__ = "0.5.0"
__all__ = [
    "Attachment",
    "BioXMLWarning",
    "CodingChecks",
    "Codon",
    "Comparison",
    "Difference",
    "FeatureGraph",
    "FormatError",
    "Gene",
    "Genome",
    "Limits",
    "Notice",
    "Outcome",
    "Phylogeny",
    "Problem",
    "Report",
    "Transcript",
    "UsageError",
    "alignments",
    "annotate",
    "attach_records",
    "compare",
    "convert",
    "convert_many",
    "crop",
    "extract",
    "flip",
    "from_db",
    "info",
    "parse",
    "parse_trees",
    "plot",
    "read",
    "read_tree",
    "rederive",
    "to_db",
    "use_lossless_phyloxml",
    "validate",
    "write",
]
# Those that are not in ``__all__`` are here for the pickles that name them.
_NAMES_IN = {
    ".genes.coding.translation": "Codon",
    ".genes.hierarchy": "FeatureGraph",
    ".genes.gene": "Gene",
    ".genes.record_genes": "RecordGenes",
    ".genes.transcript": "Transcript",
    ".phylo.attaching": "Attachment",
    ".phylo.phylogeny": "Phylogeny",
    ".reporting.comparison": "Comparison Difference",
    ".reporting.errors": "BioXMLWarning FormatError UsageError",
    ".reporting.notices": "Loss Notice Problem",
    ".reporting.report": "CodingChecks Report",
    ".streams.options": "Limits",
    ".tasks.annotate": "annotate attach_records",
    ".tasks.batch": "Outcome convert_many",
    ".tasks.compare": "compare",
    ".tasks.convert": "convert",
    ".tasks.database": "from_db to_db",
    ".tasks.edit": "crop flip rederive",
    ".tasks.extract": "alignments extract",
    ".tasks.genome": "Genome UnclearName",
    ".tasks.info": "info",
    ".tasks.plot": "plot",
    ".tasks.read": "parse parse_trees read read_tree",
    ".tasks.validate": "validate",
    ".tasks.write": "write",
}

# To a type checker, this would make every name exist.
if not TYPE_CHECKING:

    def __getattr__(name):
        for module, names in _NAMES_IN.items():
            if name in names.split():
                value = globals()[name] = getattr(_import_module(module, __name__), name)
                return value
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


_register()
_register_moved_modules()
