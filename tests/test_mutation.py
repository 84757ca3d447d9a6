import pytest

from tests.mutation import main


@pytest.mark.parametrize("first_seed", [0, 500, 1000])
def test_damaged_files_give_success_or_format_error(first_seed, capsys):
    assert not main(500, first_seed), capsys.readouterr().out
