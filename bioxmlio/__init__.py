"""GAME, Chaos-XML, XFF and lossless phyloXML for Biopython.

Importing this package registers the formats. Only the names in ``__all__`` are public.
"""

from .errors import BioXMLWarning, CodingChecks, FormatError, Notice, Problem, Report
from .genes.graph import FeatureGraph
from .options import Limits
from .phylo.attaching import Attachment, attach_records
from .plugin import register as _register
from .plugin import use_lossless_phyloxml
from .tasks.batch import Outcome, convert_many
from .tasks.compare import compare
from .tasks.compare.results import Comparison, Difference
from .tasks.convert import convert
from .tasks.database import from_db, to_db
from .tasks.edit import crop, flip, rederive
from .tasks.extract import extract
from .tasks.info import info
from .tasks.plot import plot
from .tasks.read import parse, parse_trees, read
from .tasks.validate import validate
from .tasks.write import write

__version__ = "0.1.0"
__all__ = [
    "Attachment",
    "BioXMLWarning",
    "CodingChecks",
    "Comparison",
    "Difference",
    "FeatureGraph",
    "FormatError",
    "Limits",
    "Notice",
    "Outcome",
    "Problem",
    "Report",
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
    "rederive",
    "to_db",
    "use_lossless_phyloxml",
    "validate",
    "write",
]

_register()
