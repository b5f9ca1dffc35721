"""The functions of texgraft.h, with failures turned into exceptions."""

import ctypes
import os
import threading
from ctypes import POINTER, c_char_p, c_double, c_int32, c_int64, c_uint64, c_void_p
from typing import Any

from . import loader
from .errors import Cancelled, Error

OK, RUNNING, CANCELLED = 0, 1, 2

_status, _job, _extents, _text_out = c_int32, c_uint64, POINTER(c_int64), POINTER(c_char_p)
_array_out = (POINTER(c_void_p), POINTER(c_int32), _extents)

# The result's type, then the arguments'. A test holds this table, the header and the exported symbols together.
FUNCTIONS: dict[str, tuple[Any, ...]] = {
    "tg_version": (_status, _text_out),
    "tg_describe": (_status, _text_out),
    "tg_devices": (_status, _text_out),
    "tg_memory_limit": (c_int64,),
    "tg_last_error": (c_char_p,),
    "tg_free": (None, c_void_p),
    "tg_create": (_status, c_char_p, POINTER(_job)),
    "tg_destroy": (_status, _job),
    "tg_set_number": (_status, _job, c_char_p, c_double),
    "tg_set_text": (_status, _job, c_char_p, c_char_p),
    "tg_set_array": (_status, _job, c_char_p, c_void_p, c_int32, _extents, _extents),
    "tg_unset": (_status, _job, c_char_p),
    "tg_estimate_memory": (_status, _job, POINTER(c_int64)),
    "tg_run": (_status, _job),
    "tg_start": (_status, _job),
    "tg_wait": (_status, _job, c_double),
    "tg_progress": (_status, _job, POINTER(c_double), _text_out),
    "tg_cancel": (_status, _job),
    "tg_report": (_status, _job, _text_out),
    "tg_output_name": (_status, _job, c_int32, _text_out),
    "tg_get_output": (_status, _job, c_char_p, *_array_out),
    "tg_take_output": (_status, _job, c_char_p, *_array_out),
    "tg_lend_output": (_status, _job, c_char_p, c_void_p, c_int32, _extents, c_int64),
    "tg_load_image": (_status, c_char_p, *_array_out),
    "tg_apply_profile": (_status, c_char_p, c_void_p, c_int32, _extents),
    "tg_read_focal_length": (_status, c_char_p, POINTER(c_double)),
    "tg_save_image": (_status, c_char_p, c_void_p, c_int32, _extents, _extents),
}


class Library:
    """A loaded copy of the C library."""

    def __init__(self, raw: ctypes.CDLL) -> None:
        self._raw, self._process = raw, os.getpid()
        for name, (result, *arguments) in FUNCTIONS.items():
            function = getattr(raw, name)
            function.restype, function.argtypes = result, arguments

    @property
    def raw(self) -> ctypes.CDLL:
        """The functions as they are."""
        if self._process != os.getpid():
            raise Error("This job was made before a fork, and belongs to the parent process. Make a new one.")
        return self._raw

    def release(self, name: str, resource: int) -> None:
        """Frees something, unless it belongs to the parent of a fork."""
        if self._process == os.getpid():
            getattr(self._raw, name)(resource)

    def call(self, name: str, *arguments: Any) -> None:
        """Calls a function, passing each `str` as UTF-8, and raises if it fails."""
        self.check(getattr(self.raw, name)(*(_encode(a) if isinstance(a, str) else a for a in arguments)))

    def text(self, name: str, *arguments: Any) -> str:
        """Calls a function whose last argument receives text. A null pointer reads as empty."""
        answer = c_char_p()
        self.call(name, *arguments, answer)
        return (answer.value or b"").decode()

    def check(self, status: int) -> None:
        if status != OK:
            raise (Cancelled if status == CANCELLED else Error)(self.raw.tg_last_error().decode())


_loaded: Library | None = None
_loading = threading.Lock()


def get() -> Library:
    """The library, loaded at first use."""
    global _loaded
    with _loading:
        _loaded = _loaded or Library(loader.load())
        return _loaded


def _forget() -> None:
    """The library's threads do not survive a fork, so the child loads a copy of its own."""
    global _loaded, _loading
    _loaded, _loading = None, threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget)


def _encode(text: str) -> bytes:
    try:
        if "\0" not in text:
            return text.encode()
    except UnicodeEncodeError:
        pass
    raise Error(f"{text!r} cannot be used as a name: it must be Unicode text with no null character.")
