"""A study on disk: ``study.json``, and one Parquet file for each finished run of scenarios."""

import json
import re
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from alloclib.files import PARTIAL, FilePath, write_atomically
from alloclib.study.design import COLUMNS, KEYS

FORMAT_VERSION = 1
_MANIFEST = "study.json"
_CHUNK = re.compile(r"scenarios-(\d+)-(\d+)\.parquet")


class Folder:
    """A study folder. Opening one writes nothing."""

    def __init__(self, path: FilePath) -> None:
        self.path = Path(path)

    def settings(self) -> dict[str, Any]:
        """Read the settings that the folder was started with."""
        file = self.path / _MANIFEST
        try:
            manifest = json.loads(file.read_bytes())
            version, settings = manifest["format_version"], dict(manifest["settings"])
        except (FileNotFoundError, NotADirectoryError):
            raise ValueError(f"{self.path} is not a study folder: it has no {_MANIFEST}") from None
        except (ValueError, KeyError, TypeError) as error:
            raise ValueError(f"{file} is damaged: {error}") from None
        if version != FORMAT_VERSION:
            raise ValueError(
                f"{file} has format version {version!r}, and this alloclib reads version "
                f"{FORMAT_VERSION}. Upgrade alloclib"
            )
        return settings

    def claim(self, settings: dict[str, Any]) -> None:
        """Start a study in a new or empty folder, or check that the folder holds this study."""
        if self.path.is_file():
            raise ValueError(f"{self.path} is a file; a study needs a folder")
        self.path.mkdir(parents=True, exist_ok=True)
        if all(entry.name.endswith(PARTIAL) for entry in self.path.iterdir()):
            write_atomically(self.path / _MANIFEST, _manifest(settings))
        elif not (self.path / _MANIFEST).exists():
            raise ValueError(f"{self.path} holds other files and no study; choose an empty folder")
        if differences := _differences(self.settings(), settings):
            raise ValueError(
                f"{self.path} holds a study with other settings ({'; '.join(differences)}). "
                "Use those settings, or another folder"
            )

    def chunks(self) -> dict[Path, range]:
        """Map each finished file to the scenarios in it."""
        names = (_CHUNK.fullmatch(path.name) for path in sorted(self.path.iterdir()))
        return {self.path / m[0]: range(int(m[1]), int(m[2]) + 1) for m in names if m}

    def write(self, scenarios: range, rows: pd.DataFrame, settings: dict[str, Any]) -> None:
        """Store one finished chunk."""
        table = pa.Table.from_pandas(rows, preserve_index=False)
        buffer = pa.BufferOutputStream()
        pq.write_table(table.replace_schema_metadata({"alloclib": _manifest(settings)}), buffer)
        name = f"scenarios-{scenarios[0]:07}-{scenarios[-1]:07}.parquet"
        write_atomically(self.path / name, buffer.getvalue().to_pybytes())

    def read(self) -> list[pd.DataFrame]:
        """Read every chunk, and check that it belongs here."""
        settings, frames = self.settings(), []
        for path in self.chunks():
            try:
                with pq.ParquetFile(path) as file:
                    stored = json.loads(file.schema_arrow.metadata[b"alloclib"])["settings"]
                    frames.append(file.read().to_pandas())
                if differences := _differences(stored, settings):
                    raise ValueError("; ".join(differences))
            except (pa.ArrowException, OSError, ValueError, KeyError, TypeError) as error:
                raise ValueError(
                    f"{path} is damaged or from another study ({error}). "
                    "Remove it, and the study will compute those scenarios again"
                ) from None
        return frames


def in_order(frames: list[pd.DataFrame], settings: dict[str, Any]) -> pd.DataFrame:
    """Join chunks, and sort by case, scenario, context and method as the settings list them."""
    if not frames:
        return pd.DataFrame(columns=list(COLUMNS))

    def position(column: "pd.Series[Any]") -> "pd.Series[Any]":
        listed = settings.get(f"{column.name}s")
        return column.map({name: i for i, name in enumerate(listed)}) if listed else column

    rows = pd.concat(frames).drop_duplicates(list(KEYS))  # two runs may have shared the folder
    return rows.sort_values(list(KEYS), key=position, ignore_index=True)


def _manifest(settings: dict[str, Any]) -> bytes:
    return json.dumps({"format_version": FORMAT_VERSION, "settings": settings}, indent=1).encode()


def _differences(stored: Any, wanted: Any, name: str = "") -> list[str]:
    if isinstance(stored, dict) and isinstance(wanted, dict):
        if stored.keys() == wanted.keys() or name.startswith((" preset", " floor")):
            pairs = ((k, stored.get(k, "unset"), wanted.get(k, "unset")) for k in stored | wanted)
            return [d for k, old, new in pairs for d in _differences(old, new, f"{name} {k}")]
        if name == " methods":
            stored, wanted = list(stored), list(wanted)
    return [] if stored == wanted else [f"{name.strip()} is {stored}, not {wanted}"]
