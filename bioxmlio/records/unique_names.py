"""Hands out names that are unique, and the same on every run."""

from __future__ import annotations

from collections import defaultdict

_WORTH_PACKING = 20_000
_BUCKETS = 1 << 14
_BETWEEN = b"\xff"  # which UTF-8 never holds


class UniqueNames:
    """The names that are taken. A name that is wanted again gets a number."""

    def __init__(self, separator: str = ".") -> None:
        # The names since the last ``pack``.
        self.taken: set[str] = set()
        self._packed: dict[int, bytearray] = defaultdict(lambda: bytearray(_BETWEEN))
        self._separator = separator
        self._last: dict[str, int] = {}

    def __contains__(self, name: str) -> bool:
        if name in self.taken:
            return True
        bucket = self._packed.get(hash(name) % _BUCKETS)
        return bucket is not None and _BETWEEN + _entry(name) in bucket

    def unique(self, wanted: str, separator: str = "") -> str:
        name, taken = wanted, self.taken
        known = self if self._packed else taken
        while name in known:
            number = self._last[wanted] = self._last.get(wanted, 1) + 1
            name = f"{wanted}{separator or self._separator}{number}"
        taken.add(name)
        return name

    def take_all(self, names: list[str]) -> bool:
        """Take names at once, unless one is empty or would need a number."""
        wanted = set(names)
        if len(wanted) < len(names) or "" in wanted or self._packed:
            return False
        if are_free := wanted.isdisjoint(self.taken):
            self.taken |= wanted
        return are_free

    def pack(self) -> None:
        """Call this between records. A set takes about 100 bytes more for each name."""
        if len(self.taken) >= _WORTH_PACKING:
            for name in self.taken:
                self._packed[hash(name) % _BUCKETS] += _entry(name)
            self.taken.clear()


def _entry(name: str) -> bytes:
    return name.encode(errors="surrogatepass") + _BETWEEN
