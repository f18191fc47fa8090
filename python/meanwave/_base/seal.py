"""A checksum after the end of an HDF5 file, where other readers do not look.

HDF5 checks neither its data nor all its structures, and can hang on a damaged one. So a file is
checked before HDF5 sees it.
"""

from __future__ import annotations

import hashlib
import re

MARK = b"meanwave sha256:"
LENGTH = len(MARK) + 32
_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_HEAP = re.compile(b"GCOL\x01\0\0\0")


def sealed(data: bytes) -> bytes:
    return data + MARK + hashlib.sha256(data).digest()


def _address(data: bytes, at: int) -> int:
    return int.from_bytes(data[at : at + 8], "little")


def _heap_is_whole(data: bytes, start: int) -> bool:
    """HDF5 loops for ever on an entry of no length in the heap that holds the strings."""
    at, end = start + 16, min(start + _address(data, start + 8), len(data))
    while at + 16 <= end:
        size, is_free_space = _address(data, at + 8), data[at : at + 2] == b"\0\0"
        if is_free_space and size < 16:
            return False
        at += size if is_free_space else 16 + -(-size // 8) * 8
    return at <= end


def is_whole(data: bytes) -> bool:
    """Without a seal, as in format 1 or a copy made by another program, little can be checked."""
    if data[-LENGTH:].startswith(MARK):
        return hashlib.sha256(memoryview(data)[:-LENGTH]).digest() == data[-32:]
    if not data.startswith(_SIGNATURE) or len(data) < 64:
        return False
    end_of_file = _address(data, {0: 40, 1: 44}.get(data[8], 28))  # by the superblock's version
    has_broken_seal = 0 < len(data) - end_of_file <= LENGTH
    return not has_broken_seal and all(
        _heap_is_whole(data, m.start()) for m in _HEAP.finditer(data)
    )
