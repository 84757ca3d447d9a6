"""Every output of a real file has the same transcripts."""

from unittest.mock import patch

import bioxmlio
from tests.helpers import assert_same, corpus, each, gene_facts, needs, needs_shared
from tests.same_genes import assert_gffread_agrees, assert_outputs_agree

pytestmark = needs_shared
FILES = corpus("game", "chaos", "chado", "xff", "genbank", "gff3", "other-tools")


def records_of(path):
    return list(bioxmlio.parse(path, recover="malformed" in path.name, analyses=False))


@each(FILES)
def test_our_outputs_agree(path):
    assert_outputs_agree(records_of(path))


@needs("gffread")
@each(FILES)
def test_gffread_agrees(path, tmp_path):
    assert_gffread_agrees(records_of(path), tmp_path)


@each(FILES)
def test_one_gene_from_a_database_is_that_of_the_whole(path, tmp_path):
    bioxmlio.write(records_of(path), tmp_path / "genes.db")
    one_by_one = bioxmlio.Genome(tmp_path / "genes.db")
    for gene in list(bioxmlio.Genome(tmp_path / "genes.db"))[:40]:
        assert gene_facts(one_by_one[gene.id]) == gene_facts(gene)


@each(FILES)
def test_a_region_of_a_database_is_that_of_the_whole(path, tmp_path):
    database = tmp_path / "genes.db"
    bioxmlio.write(records_of(path), database)
    for record in list(bioxmlio.parse(database))[:2]:
        for start in range(1, len(record), len(record) // 6 + 1):
            region = (record.id, start, start + len(record) // 6)
            with patch("bioxmlio.formats.gff.db_reader.Database.record_around", return_value=None):
                whole = list(bioxmlio.parse(database, region=region))
            assert_same(list(bioxmlio.parse(database, region=region)), whole)
