"""Each kind of notice stands once, and says what happened, to how many, and what to do."""

import re

import pytest

import bioxmlio
from bioxmlio.cli.terminal import with_flags
from bioxmlio.reporting import kinds
from bioxmlio.reporting.notices import notice_of
from tests.documents import gff3
from tests.helpers import CORPUS, ROOT, needs_shared, parsed, run, warns

SOURCE = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "bioxmlio").rglob("*.py"))
TABLE = (ROOT / "bioxmlio/reporting/catalogue.tsv").read_text(encoding="utf-8").splitlines()[1:]


def test_the_code_uses_each_kind_and_no_other():
    assert set(re.findall(r"\bkinds\.([A-Z][A-Z_]+)\b", SOURCE)) - {"PLACEHOLDER"} == set(
        kinds.CATALOGUE
    )


def test_no_name_and_no_kind_stands_twice():
    assert len(TABLE) == len(kinds.CATALOGUE) == len({one.text for one in kinds.CATALOGUE.values()})


def test_each_sentence_has_the_count():
    for name, kind in kinds.CATALOGUE.items():
        text = str(notice_of(kind, 1234, "x", features=["x"]))
        assert "1,234" in text and not re.search(r"times\)|first:|\[\w*\|", text), name


def test_python_is_told_of_arguments_and_the_terminal_of_flags():
    help_text = run("convert", "--help").stdout + run("compare", "--help").stdout
    for name, kind in kinds.CATALOGUE.items():
        words = f"{kind.sentence} {kind.advice}".replace("{code}", "4").replace("{others}", "")
        assert "--" not in words, name
        flagged = with_flags(words.replace("{sequence}", "s"))
        assert "=" not in flagged.replace("s=4", ""), name
        assert all(flag in help_text for flag in re.findall(r"--[a-z-]+", flagged)), name


@needs_shared
def test_the_sentence_of_the_design():
    with warns(re.escape("renamed 6 repeated ids, such as TE18876 to TE18876.2 (line 13859)")):
        bioxmlio.read(CORPUS / "game/flybase_AE003790.game.xml")


def test_a_users_text_is_not_taken_for_an_argument():
    rows = gff3("s . gene 1 9 . + . ID=a;Parent=strict%3DTrue")
    assert "strict=True" in run("convert", "-", "-", "--to", "gb", input=rows).stderr


def test_an_error_names_the_argument_or_the_flag():
    rows = gff3("s . gene 9 1 . + . ID=a", "s . gene x 1 . + . ID=b")
    with pytest.raises(bioxmlio.FormatError, match="recover=True") as caught:
        parsed(rows)
    errors = run("convert", "-", "-", "--to", "gb", input=rows).stderr
    assert ("--" in str(caught.value), "--recover" in errors, "=" in errors) == (False, True, False)
