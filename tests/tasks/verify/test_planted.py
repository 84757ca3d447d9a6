"""An output that is damaged before it is read back is never verified."""

from collections import Counter

import pytest

from tests.helpers import needs_shared
from tests.planted import ONLY_BY_CHECKSUM, damage_trial


@needs_shared
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("first", range(0, 1200, 100))
def test_no_damage_is_missed(first, tmp_path):
    verdicts = {seed: damage_trial(seed, tmp_path)[2] for seed in range(first, first + 100)}
    assert [seed for seed, verdict in verdicts.items() if not verdict.startswith("failed")] == []
    # The checksum alone would find them all, and so would hide a comparison that finds nothing.
    assert Counter(verdicts.values())[ONLY_BY_CHECKSUM] < 8
