"""The ``alloclib`` command."""

import io
import os
import sys
import warnings
from collections.abc import Sequence

from alloclib.cli.arguments import parser
from alloclib.cli.commands import COMMANDS
from alloclib.views.canvas.drawing import printable


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. Bad input gives one message and the exit status 2."""
    arguments = parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _say(f"warning: {message}")
            print(COMMANDS[arguments.command](arguments), flush=True)
    except BrokenPipeError:  # the reader, such as head, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (ValueError, OSError) as error:
        named = isinstance(error, OSError) and error.filename
        _say(f"{error.filename}: {error.strerror}" if named else str(error))  # type: ignore[union-attr]
        return 2
    except KeyboardInterrupt:
        resumes = arguments.command == "study"
        _say("interrupted; the same command resumes" if resumes else "interrupted")
        return 130
    return 0


def _say(message: str) -> None:
    print(f"alloclib: {printable(message)}", file=sys.stderr)
