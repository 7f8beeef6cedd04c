"""The reader's own files, read as the command line reads them."""

import base64
import contextlib
import io
import shlex
import tempfile
from argparse import Namespace
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from alloclib.scenario import Scenario
from alloclib.sites.cells import Cell
from alloclib.sites.header import columns_in
from alloclib.sites.kinds import COLUMNS
from alloclib.sites.sheets import read_sheets
from alloclib.support.checks import UnsupportedError
from inpage.bench import require_room

_ONLY_IN_A_TERMINAL = ("json", "map", "explorer", "seed", "time_limit")
_SIGNS_OF_A_SITE = ({"kind", "name"}, {"power_dbm", "channels"}, {"min_mbps", "max_mbps"})


@dataclass
class Opening:
    """The ``files`` at hand, in base64 by name; which two to read; and the command's options."""

    files: dict[str, str] = field(default_factory=dict)
    site: str = ""
    survey: str = ""
    options: str = ""

    def add(self, files: Mapping[str, str]) -> None:
        """Take some files. One that is not plainly a site is the survey of the site at hand."""
        self.files |= files
        with self._folder():
            sites = [name for name in files if _is_a_site(name)]
        first = next(iter(files))
        site = sites[0] if sites else self.site or first
        if site != self.site:
            self.site, self.survey = site, ""
            self.options = self.options if len(self.files) == len(files) else ""
            self.files = dict(files)
        self.survey = next((name for name in files if name != site), self.survey)

    def read(self) -> tuple[Scenario, dict[str, str]]:
        """Return the floor, and the method and context if the options name them."""
        from alloclib.cli.commands import site_from

        arguments = self._arguments()
        try:
            with self._folder():
                floor = site_from(arguments)
            require_room(floor)
        except OSError as error:
            raise ValueError(f"{error.filename}: {error.strerror}. Open it here too") from None
        except UnsupportedError as error:
            cause = f"{self.site} has {error}"
            raise ValueError(f"{cause}. To allocate it, run {self.command()}") from None
        menus = {"method": arguments.method.upper(), "context": arguments.context.lower()}
        return floor, {name: value for name, value in menus.items() if value}

    def command(self) -> str:
        """Write the command that reads the same files."""
        links = ["--links", self.survey] if self.survey else []
        return f"{shlex.join(['alloclib', 'allocate', self.site, *links])} {self.options}".strip()

    def _arguments(self) -> Namespace:
        from alloclib.cli.arguments import parser

        bare = ["allocate", "site", "--method=", "--context="]
        try:
            words = shlex.split(self.options)
        except ValueError:
            raise ValueError("The options have a quotation mark that is not closed") from None
        said = io.StringIO()
        try:
            with contextlib.redirect_stderr(said), contextlib.redirect_stdout(io.StringIO()):
                arguments = parser().parse_args([*bare, *words])
        except SystemExit:
            cause = said.getvalue().partition(": ")[2].rpartition(" (see ")[0]
            raise ValueError(f"Options: {cause or 'the page Command line lists them'}") from None
        defaults = parser().parse_args(bare)
        for name in _ONLY_IN_A_TERMINAL:
            if getattr(arguments, name) != getattr(defaults, name):
                option = f"--{name.replace('_', '-')}"
                raise ValueError(f"{option} works only in a terminal. Run {self.command()}")
        arguments.site, arguments.links = self.site, arguments.links or self.survey or None
        return arguments

    @contextlib.contextmanager
    def _folder(self) -> Iterator[None]:
        """Work among the files, so that messages give their bare names."""
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            for name, content in self.files.items():
                Path(Path(name).name).write_bytes(base64.b64decode(content))
            yield


def _is_a_site(name: str) -> bool:
    try:
        sheets = read_sheets(Path(name), _signs, None)
    except ValueError:  # reading it will say why
        return False
    return any(_signs(cells) for sheet in sheets for _, cells in sheet.top)


def _signs(cells: list[Cell]) -> int:
    return sum(columns <= columns_in(cells, COLUMNS) for columns in _SIGNS_OF_A_SITE)
