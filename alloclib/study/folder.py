"""A study on disk: ``study.json``, and one Parquet file for each finished run of scenarios."""

import hashlib
import json
import re
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

import alloclib
from alloclib.study.design import COLUMNS, KEYS
from alloclib.study.settings import differences
from alloclib.support.files import FilePath, as_path, write_atomically
from alloclib.support.words import few

FORMAT_VERSION = 2
_MANIFEST = "study.json"
_CHUNK = re.compile(r"scenarios-(\d+)-(\d+)\.parquet")
_CLUTTER = re.compile(r"\..*|thumbs\.db|desktop\.ini", re.IGNORECASE)  # file browsers leave these


class Chunk(NamedTuple):
    """A file's rows, and the version of alloclib that computed them, if that is known."""

    rows: pd.DataFrame
    version: str | None


class Folder:
    """A study folder. Opening one writes nothing."""

    def __init__(self, path: FilePath) -> None:
        self.path = as_path(path)
        as_typed = Path(path)  # up to version 0.2.0, "~/runs" made a folder named ~
        if (as_typed / _MANIFEST).exists() and not (self.path / _MANIFEST).exists():
            warnings.warn(
                f"using the study in {as_typed.absolute()}; move it to {self.path}", stacklevel=3
            )
            self.path = as_typed.absolute()

    def manifest(self) -> dict[str, Any]:
        """Read what the folder was started with."""
        file = self.path / _MANIFEST
        try:
            content = file.read_bytes()
        except (FileNotFoundError, NotADirectoryError):
            raise ValueError(f"{self.path} is not a study folder: it has no {_MANIFEST}") from None
        try:
            manifest = dict(json.loads(content))
            version, _ = manifest["format_version"], dict(manifest["settings"])
            if version in (1, FORMAT_VERSION):
                _verify(manifest)
        except (ValueError, KeyError, TypeError) as error:
            raise ValueError(
                f"{file} is damaged ({error}). Remove it, and run the study with the same settings"
            ) from None
        if version not in (1, FORMAT_VERSION):
            raise ValueError(
                f"{file} has format version {version!r}, and this alloclib reads versions up to "
                f"{FORMAT_VERSION}. Upgrade alloclib"
            )
        return manifest

    def check(self, settings: dict[str, Any]) -> list[Chunk]:
        """Refuse a folder that holds anything but this study. Return the chunks that it has."""
        if self.path.is_file():
            raise ValueError(f"{self.path} is a file; a study needs a folder")
        names = [entry.name for entry in self.path.iterdir()] if self.path.exists() else []
        if (self.path / _MANIFEST).exists():
            self._refuse_other(self.manifest()["settings"], settings)
        elif not all(_CLUTTER.fullmatch(name) or _CHUNK.fullmatch(name) for name in names):
            raise ValueError(f"{self.path} holds other files and no study; choose an empty folder")
        return self.read(settings) if names else []

    def claim(self, settings: dict[str, Any], first_rows: list[list[Any]]) -> dict[str, Any]:
        """Start the study, unless one has been started. Of two that try at once, one wins."""
        self.path.mkdir(parents=True, exist_ok=True)
        if not (self.path / _MANIFEST).exists():
            with suppress(FileExistsError):
                content = _sealed({"settings": settings, "first_rows": first_rows})
                write_atomically(self.path / _MANIFEST, content, replace=False)
        manifest = self.manifest()
        self._refuse_other(manifest["settings"], settings)
        return manifest

    def write(self, scenarios: range, rows: pd.DataFrame, settings: dict[str, Any]) -> None:
        """Store one finished chunk."""
        table = pa.Table.from_pandas(rows, preserve_index=False)
        label = _sealed({"settings": settings}, table.to_pydict())
        buffer = pa.BufferOutputStream()
        table = table.replace_schema_metadata({"alloclib": label})
        pq.write_table(table, buffer, write_page_checksum=True)
        name = f"scenarios-{scenarios[0]:07}-{scenarios[-1]:07}.parquet"
        write_atomically(self.path / name, buffer.getvalue().to_pybytes())

    def read(self, settings: dict[str, Any]) -> list[Chunk]:
        """Read every chunk, and check that it is whole and belongs to a study of these settings."""
        chunks, damaged = [], {}
        for path in sorted(self.path.iterdir()):
            if not (name := _CHUNK.fullmatch(path.name)):
                continue
            # A file that cannot be opened is not damaged, and pyarrow cannot open every name.
            content = pa.BufferReader(path.read_bytes())
            try:
                file = pq.ParquetFile(content, page_checksum_verification=True)
                label = json.loads(file.schema_arrow.metadata[b"alloclib"])
                table = file.read()
                columns = table.to_pydict()
                _verify(label, columns)
                if set(columns["scenario"]) != set(range(int(name[1]), int(name[2]) + 1)):
                    raise ValueError("its scenarios are not those of its name")
                found = differences(label["settings"], settings)
                chunk = Chunk(table.to_pandas(), label.get("alloclib"))
            except (pa.ArrowException, OSError, ValueError, KeyError, TypeError) as error:
                damaged[path.name] = error
                continue
            if found:
                raise ValueError(
                    f"{path} is from another study ({'; '.join(found)}). "
                    "Use those settings, or move it away"
                )
            chunks.append(chunk)
        if damaged:
            verb = "are" if len(damaged) > 1 else "is"
            first_error = next(iter(damaged.values()))
            raise ValueError(
                f"in {self.path}, {few(damaged, 20)} {verb} damaged ({first_error}). Remove what "
                "is damaged, and the study will compute those scenarios again"
            )
        return chunks

    def _refuse_other(self, stored: dict[str, Any], wanted: dict[str, Any]) -> None:
        if found := differences(stored, wanted):
            raise ValueError(
                f"{self.path} holds a study with other settings ({'; '.join(found)}). "
                "Use those settings, or another folder"
            )


def in_order(frames: list[pd.DataFrame], settings: dict[str, Any]) -> pd.DataFrame:
    """Join chunks, and sort by case, scenario, context and method as the settings list them."""
    if not frames:
        return pd.DataFrame(columns=list(COLUMNS))

    def position(column: "pd.Series[Any]") -> "pd.Series[Any]":
        listed = settings.get(f"{column.name}s")
        return column.map({name: i for i, name in enumerate(listed)}) if listed else column

    rows = pd.concat(frames).drop_duplicates(list(KEYS))  # two runs may have shared the folder
    return rows.sort_values(list(KEYS), key=position, ignore_index=True)


def _sealed(content: dict[str, Any], columns: Any = None) -> bytes:
    """Write a label with the versions, and a checksum of itself and of a chunk's ``columns``."""
    label = {"format_version": FORMAT_VERSION, "alloclib": alloclib.__version__, **content}
    return json.dumps(label | {"sha256": _checksum(label, columns)}, indent=1).encode()


def _verify(label: dict[str, Any], columns: Any = None) -> None:
    if label["format_version"] != 1 or "sha256" in label:  # format 1 has no checksums
        rest = {key: value for key, value in label.items() if key != "sha256"}
        if label["sha256"] != _checksum(rest, columns):
            raise ValueError("its checksum does not match")


def _checksum(label: dict[str, Any], columns: Any) -> str:
    return hashlib.sha256(json.dumps([label, columns]).encode()).hexdigest()
