"""A floor and its settings, as text for the fragment of an address.

The text is the format's number, a full stop, and then JSON, compressed by zlib, in base64url.
Format 1 holds what ``Bench.stored`` gives.
"""

import base64
import json
import zlib

from alloclib.support.checks import UnsupportedError
from inpage.bench import Bench

FORMAT = 1
LONGEST = 100_000  # characters
_LARGEST = 4_000_000  # bytes of JSON


def written(bench: Bench) -> str | None:
    """Write a link's text, or ``None`` if the floor is too large for one."""
    content = json.dumps(bench.stored(whole=False), separators=(",", ":")).encode()
    text = f"{FORMAT}.{base64.urlsafe_b64encode(zlib.compress(content)).decode().rstrip('=')}"
    return text if len(text) <= LONGEST and len(content) < _LARGEST else None


def read(text: str) -> Bench:
    """Bring back what a link holds."""
    number, _, packed = text.partition(".")
    if len(text) > LONGEST:
        raise ValueError(_too_large(f"{len(text):,} characters, and the limit is {LONGEST:,}"))
    if packed and number.isdecimal() and len(number) < 5 and int(number) > FORMAT:
        raise ValueError(
            f"This link is from a newer edition of the book: its format is {number}, and this "
            f"page reads {FORMAT}. Open it in that edition"
        )
    try:
        if number != str(FORMAT):
            raise ValueError(f"there is no format {number}")
        unpacker = zlib.decompressobj()
        content = unpacker.decompress(base64.urlsafe_b64decode(f"{packed}=="), _LARGEST)
        if len(content) == _LARGEST:
            raise UnsupportedError(f"over {_LARGEST // 10**6} MB of data")
        if not unpacker.eof:
            raise ValueError("the link ends too soon")
        stored = json.loads(content)
        return Bench.restored(stored | {"versions": stored["versions"][-1:], "left": []})
    except UnsupportedError as error:
        raise ValueError(_too_large(str(error))) from None
    except Exception as error:  # whatever is wrong inside it, the reader can do only one thing
        raise ValueError(
            "This link is damaged, and was not opened. It may have been cut short: ask for it again"
        ) from error


def _too_large(cause: str) -> str:
    return (
        f"This link is too large to open: it has {cause}. Ask for the site's files, and run "
        "alloclib allocate on them"
    )
