"""Choose and compile the files that the page downloads. The page's own Python runs this."""

import importlib.util
import io
import marshal
import sys
import zipfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path

_NEVER_RUN = (".pyi", ".a", ".h", ".c", ".pxd", ".pc", ".ini")
_NEVER_IMPORTED = {"tests", "f2py", "_examples", "_pyinstaller", "include", "__pycache__"}
_UNCHECKED = (0b01).to_bytes(4, "little")  # the flags of a .pyc that is trusted without its source
_OURS = ("alloclib", "inpage")  # these keep their source, which chapters show and readers inspect


def warm_up() -> None:
    """Import whatever a reader would otherwise wait for."""
    import openpyxl  # noqa: F401

    import alloclib as al
    import alloclib.cli  # noqa: F401
    import inpage.cells  # noqa: F401
    import inpage.playground  # noqa: F401

    al.allocate(al.example_site(survey=True), "OPT")
    al.replay(al.running_example(), "WS")


def packages(folder: Path) -> Iterator[tuple[str, bytes]]:
    """Yield the installed files that are needed, with the modules that are in use compiled."""
    for path in sorted(filter(Path.is_file, folder.rglob("*"))):
        name = path.relative_to(folder)
        is_record = name.parts[0].endswith(".dist-info")
        if is_record or name.suffix in _NEVER_RUN or _NEVER_IMPORTED & set(name.parts):
            continue
        if name.suffix == ".py" and name.parts[0] in _OURS:
            yield str(name), path.read_bytes()
            yield importlib.util.cache_from_source(name), _compiled(path.read_bytes(), str(path))
        elif name.suffix == ".py" and str(path) in _in_use():
            yield f"{name}c", _compiled(path.read_bytes(), str(path))
        else:
            yield str(name), path.read_bytes()


def licences(folder: Path) -> Iterator[tuple[str, str]]:
    """Yield the name and text of each licence that the wheels hold."""
    for path in sorted(filter(Path.is_file, folder.glob("*.dist-info/**/*"))):
        name = str(path.relative_to(folder))
        if "licen" in name.casefold():
            yield name, path.read_text(encoding="utf-8")


def standard_library() -> bytes:
    """Return Python's own archive, with the modules that are in use compiled."""
    path = next(entry for entry in sys.path if entry.endswith(".zip"))
    packed = io.BytesIO()
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(packed, "w") as new:
        for entry in old.infolist():
            content, file = old.read(entry), f"{path}/{entry.filename}"
            if file in _in_use():
                new.writestr(zipfile.ZipInfo(f"{entry.filename}c"), _compiled(content, file))
            else:
                new.writestr(entry, content)
    return packed.getvalue()


@cache
def _in_use() -> set[str | None]:
    return {getattr(module, "__file__", None) for module in list(sys.modules.values())}


def _compiled(source: bytes, file: str) -> bytes:
    header = importlib.util.MAGIC_NUMBER + _UNCHECKED + importlib.util.source_hash(source)
    return header + marshal.dumps(compile(source, file, "exec", dont_inherit=True))
