"""Turns Python keywords into the calls that set a job's options."""

import numbers
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from . import arrays, schema
from .errors import Error
from .library import Library

_CONVERSIONS = {"image": arrays.as_image, "indices": arrays.as_indices}


class Options:
    """The options of one job, and what was given for those that take arrays."""

    def __init__(self, library: Library, handle: int, method: str) -> None:
        self._library, self._handle = library, handle
        self._declared = schema.options_of(method)
        self._addresses: dict[str, set[str]] = {}
        # By address: the number of axes and the dtype of each picture that an output may grow from.
        self._forms: dict[str, tuple[int, Any]] = {}

    def set(self, options: Mapping[str, Any]) -> None:
        for keyword, value in options.items():
            key = self._key(keyword)
            if key != keyword and key in options:
                if options[key] is not None and value is not None:
                    raise Error(f"Give either '{key}' or '{keyword}', not both.")
                value = options[key] if value is None else value
            elif value is None and options.get(key + "s") is not None and self._key(key + "s") == key:
                continue
            # The library refuses an unknown key, and lists the known ones.
            if value is None or key not in self._declared:
                self._library.call("tg_unset", self._handle, key)
                self._addresses.pop(key, None)
            elif self._declared[key]["type"] in ("image", "numbers", "indices", "vector"):
                self._set_arrays(key, self._by_address(key, value, plural=key != keyword))
            elif self._declared[key].get("listed"):
                self._set_scalars(key, value)
            else:
                self._set_scalar(key, key, value)

    def like_input(self, name: str, output: arrays.Array) -> arrays.Array:
        """An output with the axes and dtype of the input that it grew from."""
        is_healed = "sample" not in self._addresses
        address = ("existing" if is_healed else "sample") if name == "image" else "existing_" * is_healed + name
        axes, dtype = self._forms.get(address, (2, output.dtype))
        output = arrays.squeezed(output) if axes == 2 else output
        return output.astype(dtype, copy=False) if dtype.kind == output.dtype.kind == "f" else output

    def _key(self, keyword: str) -> str:
        """A listed option answers to its plural too: `samples` is `sample`."""
        singular = keyword.removesuffix("s")
        return singular if keyword not in self._declared and self._declared.get(singular, {}).get("listed") else keyword

    def _set_scalars(self, key: str, value: Any) -> None:
        is_list = isinstance(value, (list, tuple)) or getattr(value, "ndim", 0) > 0
        given = _addressed(key, value if is_list else [value])
        self._make_way(key, given)
        for address, item in given.items():
            self._set_scalar(key, address, item)
            self._addresses.setdefault(key, set()).add(address)

    def _set_scalar(self, key: str, address: str, value: Any) -> None:
        if isinstance(value, str):
            self._library.call("tg_set_text", self._handle, address, value)
        elif isinstance(value, (numbers.Real, np.bool_)) and self._declared[key]["type"] != "choice":
            self._library.call("tg_set_number", self._handle, address, _as_float(value))
        else:
            # No text is allowed that looks like this, so the library answers with what is.
            self._library.call("tg_set_text", self._handle, address, repr(value)[:60])

    def _make_way(self, key: str, given: Mapping[str, Any]) -> None:
        # Unsetting would drop the job's analysis, which a value that is set again unchanged keeps.
        if self._addresses.get(key, set()) - given.keys():
            self._library.call("tg_unset", self._handle, key)
            del self._addresses[key]

    def _by_address(self, key: str, value: Any, plural: bool) -> dict[str, Any]:
        declared = self._declared[key]
        if plural and not isinstance(value, (list, tuple)):
            raise Error(f"'{key}s' takes a list. Use '{key}' for a single one.")
        items = value if plural or (declared.get("listed") and _is_list_of_arrays(value)) else [value]
        found = _addressed(key, items)
        if not declared.get("named"):
            return found
        if not all(isinstance(item, Mapping) and all(isinstance(n, str) for n in item) for item in found.values()):
            raise Error(f"'{key}' takes a dict of names and arrays, such as {{'normal': array}}.")
        named = {f"{at}.{name}": array for at, item in found.items() for name, array in item.items()}
        return {address: array for address, array in named.items() if array is not None}

    def _set_arrays(self, key: str, values: dict[str, Any]) -> None:
        given = {address: arrays.from_value(address, value) for address, value in values.items()}
        pictures = key in ("sample", "maps")
        convert = arrays.as_picture if pictures else _CONVERSIONS.get(self._declared[key]["type"], arrays.as_numbers)
        converted = {address: convert(address, array) for address, array in given.items()}
        self._make_way(key, given)
        for address, array in converted.items():
            self._library.call("tg_set_array", self._handle, address, *arrays.arguments(array))
            self._addresses.setdefault(key, set()).add(address)
            if pictures or key in ("existing", "existing_maps"):
                self._forms[address] = given[address].ndim, given[address].dtype


def _addressed(key: str, items: Iterable[Any]) -> dict[str, Any]:
    return {f"{key}[{index}]" if index else key: item for index, item in enumerate(items) if item is not None}


def _is_list_of_arrays(value: Any) -> bool:
    """Tells a list with an item for each sample from one array that is written as nested lists."""
    return isinstance(value, (list, tuple)) and all(
        item is None or isinstance(item, Mapping) or getattr(item, "ndim", 0) >= 2 for item in value)


def _as_float(value: Any) -> float:
    try:
        return float(value)
    except OverflowError:
        return float("inf")
