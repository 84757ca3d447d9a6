"""GAME, Chaos-XML, XFF and lossless phyloXML for Biopython.

Importing this package registers the formats. Only the names in ``__all__`` are public.
"""

from .api import convert, from_db, parse, read, to_db, write
from .batch import Outcome, convert_many
from .errors import BioXMLWarning, FormatError, Notice, Problem, Report
from .model.graph import FeatureGraph
from .options import Limits
from .phylo.attaching import Attachment, attach_records
from .plotting import plot
from .plugin import register as _register
from .plugin import use_lossless_phyloxml
from .summary import info
from .validation import validate

__version__ = "0.1.0"
__all__ = [
    "Attachment",
    "BioXMLWarning",
    "FeatureGraph",
    "FormatError",
    "Limits",
    "Notice",
    "Outcome",
    "Problem",
    "Report",
    "attach_records",
    "convert",
    "convert_many",
    "from_db",
    "info",
    "parse",
    "plot",
    "read",
    "to_db",
    "use_lossless_phyloxml",
    "validate",
    "write",
]

_register()
