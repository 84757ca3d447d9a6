"""Gzip in blocks, which tabix and samtools can index (section 4.1 of the SAM specification).

Biopython's writer is no stream, and some of its releases need a handle that can seek or be read.
"""

from __future__ import annotations

import io
import struct
import zlib
from typing import IO, Any

# So little that even data that does not compress fits a block.
_BLOCK = 0xFF00
# A gzip header with no name and no time, whose extra field BC is to hold the size of the block.
_HEADER = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0"
# An empty block. Without it, a file that is cut between two blocks looks whole.
END_MARKER = _HEADER + b"\x1b\0\x03\0" + bytes(8)


def is_bgzf(first_bytes: bytes) -> bool:
    return first_bytes[:4] == _HEADER[:4] and first_bytes[12:16] == _HEADER[12:]


class BgzfWriter(io.RawIOBase):
    """A binary handle that compresses what is written to it."""

    def __init__(self, handle: IO[bytes]) -> None:
        super().__init__()
        self._handle = handle
        self._pending = bytearray()

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self._pending += data
        while len(self._pending) >= _BLOCK:
            self._write_block()
        return len(data)

    def close(self) -> None:
        if not self.closed:
            super().close()
            if self._pending:
                self._write_block()
            self._handle.write(END_MARKER)

    def _write_block(self) -> None:
        data = self._pending[:_BLOCK]
        del self._pending[:_BLOCK]
        compressor = zlib.compressobj(wbits=-15)
        body = (
            compressor.compress(data)
            + compressor.flush()
            + struct.pack("<II", zlib.crc32(data), len(data))
        )
        self._handle.write(_HEADER + struct.pack("<H", len(_HEADER) + len(body) + 1) + body)
