"""The state of a run as JSON values, and back."""

from __future__ import annotations

import base64
import zlib
from typing import Any

import numpy as np

from meanwave._base import codec

LARGEST_PLAIN_ARRAY = 256


def packed(state: Any) -> Any:
    """A large array is compressed, with like bytes of its numbers side by side."""
    if isinstance(state, dict):
        return {name: packed(member) for name, member in state.items()}
    if isinstance(state, list):
        return list(map(packed, state))
    if not isinstance(state, np.ndarray) or state.size <= LARGEST_PLAIN_ARRAY:
        return codec.encode(state)
    dtype = "<c16" if np.iscomplexobj(state) else "<f8"
    by_byte = state.astype(dtype).ravel().view(np.uint8).reshape(-1, 8).T
    data = base64.b64encode(zlib.compress(by_byte.tobytes(), 1)).decode()
    return {"type": "packed array", "dtype": dtype, "shape": list(state.shape), "data": data}


def unpacked(stored: Any) -> Any:
    if isinstance(stored, list):
        return list(map(unpacked, stored))
    if not isinstance(stored, dict):
        return stored
    if "type" not in stored:
        return {name: unpacked(member) for name, member in stored.items()}
    if stored["type"] != "packed array":
        return codec.decode(stored)
    by_byte = np.frombuffer(zlib.decompress(base64.b64decode(stored["data"])), np.uint8)
    return by_byte.reshape(8, -1).T.ravel().view(stored["dtype"]).reshape(stored["shape"])
