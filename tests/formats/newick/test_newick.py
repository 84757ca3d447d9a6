import io

import pytest
from Bio import Phylo

import bioxmlio
from tests.helpers import EXAMPLES
from tests.trees import CASES, converted, text_of


def test_newick_keeps_name_and_support_apart():
    text, report = converted(CASES / "name_support.xml", "newick")
    assert (text, "N7 80" in report) == ("(x,y)N7;\n", True)
    assert converted(CASES / "name_support.xml", "nhx")[0] == "(x,y)N7[&&NHX:B=80];\n"
    text, report = converted(CASES / "two_conf.xml", "newick")
    assert (text, "p 0.9" in report) == ("(x,y)80;\n", True)
    assert converted(CASES / "taxonomy_only.xml", "newick")[0] == "('Aus bus',CUSDU);\n"


def test_nhx_tags():
    text = converted(CASES / "nhx.nwk", "phyloxml")[0]
    for xml in (text, text_of(Phylo.read(CASES / "nhx.nwk", "newick"))):
        root = Phylo.read(io.StringIO(xml), "phyloxml").root
        assert (root.events.duplications, root[0].taxonomy.scientific_name) == (1, "aus")
    assert converted(io.StringIO(text), "nhx")[0] == (CASES / "nhx.nwk").read_text().strip() + "\n"


@pytest.mark.parametrize("format", ["newick", "nexus", "nexml"])
def test_bio_phylo_reads_what_we_write_and_we_what_it_writes(format):
    def tips(text):
        return {
            tip.name: tip.branch_length
            for tip in Phylo.read(io.StringIO(text), format).get_terminals()
        }

    expected = {"glow1": 0.1, "glow2": 0.15, "outgroup": 0.5}
    assert tips(converted(EXAMPLES / "family.phyloxml", format)[0]) == expected
    theirs = io.StringIO()
    Phylo.write(
        Phylo.read(io.StringIO("((glow1:0.1,glow2:0.15):1,outgroup:0.5);"), "newick"),
        theirs,
        format,
    )
    assert tips(converted(io.StringIO(theirs.getvalue()), format)[0]) == expected


def test_awkward_labels_and_a_translate_table():
    newick = "('it''s (a):b':1e-09,'7')'100';\n"
    for format in ("phyloxml", "nexus", "nexml"):
        back = converted(io.StringIO(converted(io.StringIO(newick), format)[0]), "newick")[0]
        assert back == newick.replace("'7'", "7")
    nexus = "#NEXUS\nbegin trees; translate 1 a, 2 'b c';\ntree t = [&R] (1:1,2[&rate=2]:2);\nend;"
    assert converted(io.StringIO(nexus), "newick")[0] == "(a:1,'b c'[&rate=2]:2);\n"


@pytest.mark.parametrize("text", ["((a,b);", "(a,b));", "(a:x,b);", "(a,b", "(a,'b);", "(a:1:2);"])
def test_bad_newick(text):
    with pytest.raises(bioxmlio.FormatError, match="line 1"):
        converted(io.StringIO(text), "phyloxml")
