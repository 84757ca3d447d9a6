"""What many tests share."""

import io
import os
import re
import shutil
import subprocess
import sys
import warnings
from contextlib import contextmanager
from pathlib import Path

import pytest
from Bio import SeqIO

import bioxmlio
from bioxmlio.cli import main
from tests import documents

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples" / "data"
DATA = ROOT / "tests" / "data"
SHARED = ROOT.parent / "shared"
CORPUS = SHARED / "corpus"
ONTOLOGY = SHARED / "specs" / "so.obo"

# CI sets this to 5. Above 1, the tests generate more examples, and take the largest real files too.
THOROUGHNESS = int(os.environ.get("BIOXMLIO_THOROUGHNESS", "1"))

# Well beyond the limits of Python's recursion and of lxml.
DEEP = 10_000 if THOROUGHNESS > 1 else 2500

needs_shared = pytest.mark.skipif(
    not CORPUS.is_dir(), reason="there is no ../shared with real files"
)


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


needs_gt = pytest.mark.skipif(
    not (shutil.which("gt") and CORPUS.is_dir()),
    reason="gt, or ../shared with its ontology, is missing",
)


def corpus(*folders):
    return [path for folder in folders for path in sorted((CORPUS / folder).glob("*"))]


def each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.name)


def parsed(text, format=None, **options):
    handle = io.BytesIO(text) if isinstance(text, bytes) else io.StringIO(text)
    return list(bioxmlio.parse(handle, format, **options))


def record_of(text, format=None, **options):
    (record,) = parsed(text, format, **options)
    return record


def written(records, format, **options):
    handle = io.StringIO()
    bioxmlio.write(records, handle, format, **options)
    return handle.getvalue()


def of_type(record, kind):
    return [feature for feature in record.features if feature.type == kind]


def the(record, kind):
    (feature,) = of_type(record, kind)
    return feature


def spans(feature):
    return [(int(part.start), int(part.end), part.strand) for part in feature.location.parts]


def feature_facts(record):
    """``repr`` shows fuzzy ends, which ``==`` on locations ignores."""
    return [(one.type, repr(one.location), dict(one.qualifiers)) for one in record.features]


def facts(record):
    seq = record.seq
    return {
        "names": (record.id, record.name, record.description, record.dbxrefs),
        "seq": (len(seq), [(start, str(seq[start:end])) for start, end in seq.defined_ranges]),
        "features": feature_facts(record),
        "feature ids": [feature.id for feature in record.features],
        "annotations": record.annotations,
    }


def assert_same(first, second):
    assert len(first) == len(second)
    for one, other in zip(map(facts, first), map(facts, second), strict=True):
        for ours, theirs in zip(one["features"], other["features"], strict=False):
            assert ours == theirs
        for key in one["annotations"]:
            assert one["annotations"][key] == other["annotations"].get(key), key
        assert one == other


@contextmanager
def no_warnings():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        yield


def warns(text):
    return pytest.warns(bioxmlio.BioXMLWarning, match=text)


_STANDARD_STREAMS = ("stdin", "stdout", "stderr")
COMMAND = [sys.executable, "-m", "bioxmlio"]
# Without stored bytecode, each process that a test starts would compile every import.
ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONDONTWRITEBYTECODE": ""}
ENVIRONMENT["OPENBLAS_NUM_THREADS"] = "1"


def run_in_a_process(*arguments, **more):
    more = {"capture_output": True, "text": True, "env": ENVIRONMENT, **more}
    return subprocess.run([*COMMAND, *map(str, arguments)], check=False, **more)


def run(*arguments, cwd=".", input=""):
    """Run the command in this process, which is far quicker. Python's warnings are shown."""
    words = list(map(str, arguments))
    streams = [_stream(f"<{name}>", input * (name == "stdin")) for name in _STANDARD_STREAMS]
    with (
        pytest.MonkeyPatch.context() as patch,
        warnings.catch_warnings(record=True) as caught,
    ):
        warnings.simplefilter("always", bioxmlio.BioXMLWarning)
        patch.chdir(cwd)
        for name, stream in zip(_STANDARD_STREAMS, streams, strict=True):
            patch.setattr(sys, name, stream)
        try:
            status = main(words)
        except SystemExit as ending:
            status = ending.code
    for warning in caught:
        # Python 3.12 warns of a fork beside pytest's threads.
        if warning.category is not DeprecationWarning:
            print(warning.message, file=streams[2])
    stdout, stderr = (stream.buffer.getvalue().decode() for stream in streams[1:])
    return subprocess.CompletedProcess(words, status, stdout, stderr)


def _stream(name, text):
    data = io.BytesIO(text.encode())
    data.name = name
    return io.TextIOWrapper(data, "utf-8", write_through=True)


def gt_complaint(path, *flags):
    """Return nothing if GenomeTools accepts a GFF3 file."""
    command = ["gt", "gff3validator", *flags, str(path)]
    result = subprocess.run(command, capture_output=True, text=True, check=False, timeout=300)
    return result.stderr or "rejected" if result.returncode else ""


def current_terms():
    blocks = ONTOLOGY.read_text().split("[Term]")[1:]
    return {re.search("name: (.*)", one)[1] for one in blocks if "is_obsolete: true" not in one}


def type_complaint(path):
    """Judge a GFF3 file by today's Sequence Ontology too."""
    return gt_complaint(path, "-typecheck", str(ONTOLOGY))


def as_genbank(record):
    with no_warnings():
        return SeqIO.read(io.StringIO(written(record, "genbank")), "genbank")


def count_but_sources(record):
    """Count the features that do not describe the sequence itself, as GenBank's source does."""
    return sum(one.type != "source" and "mol_type" not in one.qualifiers for one in record.features)


def gff3_record(*rows, **options):
    return record_of(documents.gff3(*rows), **options)


def genbank_record(*features):
    """Each feature is a key, a location and qualifiers, with a space between them."""
    table = "".join(
        f"     {key:<16}{location}\n" + "".join(f"{'':21}{one}\n" for one in qualifiers)
        for key, location, *qualifiers in map(str.split, features)
    )
    locus = "LOCUS       s                        900 bp    DNA     linear   UNK 01-JAN-2000"
    return record_of(f"{locus}\nFEATURES             Location/Qualifiers\n{table}ORIGIN\n//\n")


def folder_of(folder, files):
    """Write some texts, or bytes, under their names."""
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def gene_facts(gene):
    """All that a gene shows."""
    own = [gene.id, gene.name, gene.biotype, gene.is_pseudo, gene.sequence_id, gene.location]
    names = "id name biotype location exons introns cds utr5 utr3 seq protein verdict problems"
    return own + [
        [*(getattr(one, name) for name in names.split()), one.upstream(70), one.downstream(70)]
        for one in gene.transcripts
    ]
