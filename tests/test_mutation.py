import pytest

from tests.helpers import THOROUGHNESS
from tests.mutation import main


@pytest.mark.parametrize("first_seed", range(0, 300 * THOROUGHNESS, 300))
def test_damaged_files_give_success_or_format_error(first_seed, capsys):
    assert not main(300, first_seed), capsys.readouterr().out
