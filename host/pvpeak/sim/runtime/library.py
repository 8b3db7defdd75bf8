"""The stand-ins for MicroPython's modules that touch no hardware.

Each offers only the names that the rp2 and esp32 ports have, so that firmware which leans on
CPython's larger library fails here as it would on a board.
"""

import array
import binascii
import collections
import errno
import hashlib
import io
import json
import math
import struct
from collections.abc import Callable
from types import ModuleType, SimpleNamespace
from typing import Any

from pvpeak.sim.runtime.clock import Clock
from pvpeak.sim.runtime.floats import Single

_ERRORS = """EPERM ENOENT EIO EBADF EAGAIN ENOMEM EACCES EEXIST ENODEV EISDIR EINVAL EOPNOTSUPP
    EADDRINUSE ECONNABORTED ECONNRESET ENOBUFS ENOTCONN ETIMEDOUT ECONNREFUSED EHOSTUNREACH
    EALREADY EINPROGRESS errorcode"""
_FLOAT_FUNCTIONS = """sqrt pow exp expm1 log log2 log10 cos sin tan acos asin atan atan2 cosh sinh
    tanh copysign fabs fmod ldexp radians degrees"""

# An assumption: collecting a heap of the firmware's size on an RP2040.
_COLLECTION_US = 4000
_HEAP_BYTES, _LIVE_BYTES = 192 * 1024, 120 * 1024


def _names_in(module: ModuleType, names: str) -> dict[str, Any]:
    return {name: getattr(module, name) for name in names.split()}


def _unchanged(value: object) -> object:
    return value


def _in_single_precision(function: Callable[..., float]) -> Callable[..., Single]:
    def rounded(*numbers: float) -> Single:
        try:
            return Single(function(*numbers))
        except OverflowError:
            return Single(math.inf)

    return rounded


def _math() -> SimpleNamespace:
    functions = _names_in(math, _FLOAT_FUNCTIONS)
    return SimpleNamespace(
        **{name: _in_single_precision(function) for name, function in functions.items()},
        **{name: Single(value) for name, value in _names_in(math, "e pi tau inf nan").items()},
        **_names_in(math, "ceil floor trunc frexp modf isfinite isinf isnan isclose"),
    )


MODULES = {
    "array": SimpleNamespace(array=array.array),
    "binascii": SimpleNamespace(
        **_names_in(binascii, "hexlify unhexlify a2b_base64 b2a_base64 crc32")
    ),
    "collections": SimpleNamespace(**_names_in(collections, "deque namedtuple OrderedDict")),
    "errno": SimpleNamespace(**_names_in(errno, _ERRORS)),
    "hashlib": SimpleNamespace(sha256=hashlib.sha256),
    "io": SimpleNamespace(**_names_in(io, "BytesIO StringIO")),
    "json": SimpleNamespace(**_names_in(json, "dump dumps load loads")),
    "math": _math(),
    "micropython": SimpleNamespace(
        const=_unchanged, native=_unchanged, viper=_unchanged, kbd_intr=lambda byte: None
    ),
    "struct": SimpleNamespace(**_names_in(struct, "calcsize pack pack_into unpack unpack_from")),
}

# Viper's casts. An array or a bytearray is indexed here just as its pointer is on a board.
BUILTINS = {
    "const": _unchanged,
    "ptr8": _unchanged,
    "ptr16": _unchanged,
    "ptr32": _unchanged,
    "uint": lambda value: value & 0xFFFFFFFF,
    "float": Single,
}


class Heap:
    """MicroPython's `gc`. A collection takes time; the heap's use is not followed."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock

    def collect(self) -> None:
        self._clock.now_us += _COLLECTION_US

    def modules(self) -> dict[str, object]:
        module = SimpleNamespace(
            collect=self.collect,
            enable=lambda: None,
            disable=lambda: None,
            threshold=lambda amount=None: -1 if amount is None else None,
            mem_alloc=lambda: _LIVE_BYTES,
            mem_free=lambda: _HEAP_BYTES - _LIVE_BYTES,
        )
        return {"gc": module}
