"""What other programs make of a file."""

import csv
import subprocess
from pathlib import Path

from Bio import SeqIO

import bioxmlio

# A copy of the specification's table. A test holds it to the original.
INSDC_KEYS = Path(bioxmlio.__file__).parent / "formats" / "genbank" / "insdc-keys.tsv"
JARS = [Path("/usr/share/java", f"biojava-{name}.jar") for name in ("core", "bytecode")]


def output_of(*command, **more):
    words = list(map(str, command))
    result = subprocess.run(words, capture_output=True, text=True, check=False, timeout=300, **more)
    assert result.returncode == 0, result.stderr
    return result.stdout.splitlines()


def insdc_faults(record, *, only_mandatory=False):
    with INSDC_KEYS.open() as handle:
        table = {key: rest for key, *rest in csv.reader(handle, delimiter="\t")}
    faults = []
    first = record.features[0]
    if (first.type, first.location.start, first.location.end) != ("source", 0, len(record)):
        faults.append("the first feature is no source over the whole sequence")
    for feature in record.features:
        mandatory, optional = (set(names.split()) for names in table.get(feature.type, ("", "")))
        faults += [f"{feature.type} lacks {name}" for name in mandatory - feature.qualifiers.keys()]
        if not only_mandatory:
            foreign = feature.qualifiers.keys() - mandatory - optional
            faults += [f"{feature.type} is no key"] * (feature.type not in table)
            faults += [f"{feature.type} has {name}" for name in foreign]
    return faults


def gffread_proteins(source, folder, **options):
    """Translate our standard GFF3 and FASTA of a source."""
    for name in ("genes.gff3", "genome.fa"):
        bioxmlio.convert(source, folder / name, standard=True, **options)
    output_of("gffread", "-y", "proteins.faa", "-g", "genome.fa", "genes.gff3", cwd=folder)
    with open(folder / "proteins.faa") as handle:
        return sorted(str(one.seq).rstrip(".") for one in SeqIO.parse(handle, "fasta"))


def rows_of(text):
    """Split GFF3 into its columns, the last as a dictionary."""
    lines = text.partition("\n##FASTA")[0].strip("\n").split("\n")
    rows = [line.split("\t") for line in lines if not line.startswith("#")]
    return [[*row[:8], dict(pair.split("=") for pair in row[8].split(";"))] for row in rows]
