"""Other programs read what we write."""

import re
import shutil
import subprocess
from collections import Counter

import pytest
from Bio import SeqIO

import bioxmlio
from tests.helpers import CORPUS, EXAMPLES, needs_shared
from tests.peers import JARS, output_of

BIOPERL = r"""
use Bio::SeqIO;
my $seq = Bio::SeqIO->new(-file => $ARGV[0], -format => "game")->next_seq;
for my $cds (grep { $_->primary_tag eq "CDS" } $seq->get_SeqFeatures) {
    my @parts = sort { $a->start <=> $b->start } $cds->location->each_Location;
    print join(",", map { $_->start . ".." . $_->end } @parts), "\n";
}
"""
BIOPERL_WRITER = r"""
use Bio::SeqIO;
Bio::SeqIO->new(-format => "game")->write_seq(Bio::SeqIO->new(-file => $ARGV[0])->next_seq);
"""
BIOJAVA = """
import java.io.File;
import java.util.Iterator;
import org.biojava.bio.program.xff.XFFTools;
import org.biojava.bio.seq.*;

public class Features {
    static void list(FeatureHolder holder) {
        for (Iterator<Feature> all = holder.features(); all.hasNext(); ) {
            Feature one = all.next();
            System.out.println(one.getType() + " " + one.getLocation().getMin() + " "
                + one.getLocation().getMax() + " "
                + ((StrandedFeature) one).getStrand().getValue());
            list(one);
        }
    }
    public static void main(String[] arguments) throws Exception {
        list(XFFTools.readXFF(new File(arguments[0]), "s", DNATools.getDNA()));
    }
}
"""


def has_bioperl():
    check = ["perl", "-MBio::SeqIO::game", "-e", "1"]
    return shutil.which("perl") and not subprocess.run(check, capture_output=True).returncode


@needs_shared
def test_bioperl_finds_the_coding_sequences(tmp_path):
    if not has_bioperl():
        pytest.skip("BioPerl is not installed")
    name = "game/bioperl_L16622.game.xml"
    rows = [line.split("\t") for line in (CORPUS / "expected-cds.tsv").read_text().splitlines()]
    bioxmlio.convert(CORPUS / name, tmp_path / "a.game")
    found = output_of("perl", "-e", BIOPERL, tmp_path / "a.game")
    assert sorted(found) == sorted(row[3] for row in rows if row[0] == name)


@needs_shared
def test_bioperls_plain_features_are_read_once(tmp_path):
    if not has_bioperl():
        pytest.skip("BioPerl is not installed")
    source = tmp_path / "a.gb"
    # BioPerl's writer crashes on a gene's cross-reference.
    source.write_text(re.sub(" +/db_xref=.*\n", "", (CORPUS / "genbank/NC_005816.gb").read_text()))
    (tmp_path / "a.game").write_text("\n".join(output_of("perl", "-e", BIOPERL_WRITER, source)))

    def plain(record):
        kinds = ("source", "repeat_region", "misc_feature")
        found = [one for one in record.features if one.type in kinds]
        return Counter((one.type, int(one.location.start), int(one.location.end)) for one in found)

    assert plain(bioxmlio.read(tmp_path / "a.game")) == plain(SeqIO.read(source, "genbank"))


@needs_shared
@pytest.mark.skipif(
    not (shutil.which("javac") and JARS[0].exists()), reason="BioJava 1.9 is not installed"
)
@pytest.mark.parametrize("path", [CORPUS / "genbank/NC_005816.gb", EXAMPLES / "tile1.game.xml"])
def test_biojava_finds_the_features(path, tmp_path):
    record = SeqIO.read(path, "genbank" if path.suffix == ".gb" else "game")
    bioxmlio.write(record, tmp_path / "a.xff")
    (tmp_path / "Features.java").write_text(BIOJAVA)
    jars = ":".join(map(str, JARS))
    found = output_of("java", "-cp", jars, tmp_path / "Features.java", tmp_path / "a.xff")
    places = [(one.type, one.location) for one in record.features]
    assert Counter(found) == Counter(
        f"{kind} {min(int(at.start) + 1, int(at.end))} {int(at.end)} {at.strand}"
        for kind, at in places
    )
