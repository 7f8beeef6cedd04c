"""A base for frozen dataclasses that hold arrays."""

from dataclasses import fields
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")


def locked(value: T) -> T:
    """Make an array read-only, and pass anything else through."""
    if isinstance(value, np.ndarray):
        value.setflags(write=False)
    return value


class Frozen:
    """Keeps a frozen dataclass's arrays read-only, through copying and pickling too."""

    def _set(self, **values: object) -> None:
        for name, value in values.items():
            object.__setattr__(self, name, locked(value))

    def __getstate__(self: Any) -> dict[str, object]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __setstate__(self, state: dict[str, object]) -> None:
        self._set(**state)
