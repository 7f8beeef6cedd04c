"""A study's settings as plain JSON values, and how two sets of them differ."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from alloclib.allocators import method_name

_OWN = "your own"
_HOLDS = "holds"


def plain(value: Any) -> Any:
    """Turn a value into JSON's types. What has no such form, such as a function, is only named."""
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if (
        value is None
        or isinstance(value, str | int)
        or (isinstance(value, float) and value == value)
    ):
        return value
    if isinstance(value, list | tuple):
        return list(map(plain, value))
    if isinstance(value, Mapping) and all(isinstance(key, str | int) for key in value):
        return {str(key): plain(item) for key, item in value.items()}
    if callable(value):
        return {_OWN: method_name(value)}
    named = {_OWN: type(value).__name__}
    if isinstance(value, Sequence) or hasattr(value, "__array__"):  # a range, say, or a Series
        labels = [list(map(str, axis)) for axis in getattr(value, "axes", ())]
        return named | {_HOLDS: plain([*labels, np.asarray(value, dtype=object)])}
    return named


def is_only_named(value: Any) -> bool:
    """Say whether plain settings hold anything of which they know the name alone."""
    if isinstance(value, dict) and _OWN in value:
        return _HOLDS not in value or is_only_named(value[_HOLDS])
    parts = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return any(map(is_only_named, parts))


def names_in(value: Any) -> list[str]:
    """List the names of the user's own functions and objects in plain settings."""
    if isinstance(value, dict) and _OWN in value:
        return [value[_OWN]]
    parts = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return [name for part in parts for name in names_in(part)]


def differences(stored: Any, wanted: Any, path: tuple[str, ...] = ()) -> list[str]:
    """List how plain settings differ. What is only named is compared by its results, not here."""
    if isinstance(wanted, dict) and _OWN in wanted and isinstance(stored, list | dict):
        if _HOLDS in wanted and isinstance(stored, dict) and _HOLDS in stored:
            return differences(stored[_HOLDS], wanted[_HOLDS], path)
        return []  # format 1 described such things in a list
    if isinstance(stored, dict) and isinstance(wanted, dict):
        may_omit_defaults = bool(path) and path[0] in ("preset", "floor")
        if stored.keys() == wanted.keys() or may_omit_defaults:
            pairs = ((k, stored.get(k, "unset"), wanted.get(k, "unset")) for k in stored | wanted)
            return [d for k, old, new in pairs for d in differences(old, new, (*path, k))]
        if path == ("methods",):
            stored, wanted = list(stored), list(wanted)
    if names_in(wanted) and isinstance(stored, list) and len(stored) == len(wanted):
        return [d for pair in zip(stored, wanted, strict=True) for d in differences(*pair, path)]
    return [] if _same(stored, wanted) else [f"{' '.join(path)} is {stored}, not {wanted}"]


def _same(stored: Any, wanted: Any) -> bool:
    """Compare as Python does, except that ``True`` is not 1."""
    if isinstance(stored, list) and isinstance(wanted, list):
        return len(stored) == len(wanted) and all(map(_same, stored, wanted))
    return bool(stored == wanted) and isinstance(stored, bool) == isinstance(wanted, bool)
