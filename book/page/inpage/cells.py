"""Run one of a chapter's cells, after the cells above it that it needs.

Each run starts with no variables, so a result depends only on the code that is on the page.
"""

import ast
import builtins
import json
import linecache
from collections.abc import Callable, Mapping, Sequence
from contextlib import redirect_stderr, redirect_stdout
from typing import Any

from inpage import names
from inpage.output import Output, described

Post = Callable[[dict[str, str]], None]

_TITLES = {"scipy": "SciPy", "matplotlib": "Matplotlib", "ortools": "CP-SAT"}
_ABSENT = {*_TITLES, "pandas", "seaborn", "IPython", "anywidget", "ipywidgets", "pyarrow", "loky"}
_CACHED: dict[str, object] = {}  # by their code


class Lacking(Exception):
    """A statement needs the package that this names, and the page does not have it."""


class Run:
    """The variables of one run, and those that could not be made for want of a package."""

    def __init__(self, variables: Mapping[str, Any]) -> None:
        self._variables = {"__name__": "__main__", **variables}
        self._lacking: dict[str, str] = {}

    def prepare(self, statements: list[ast.stmt], file: str) -> None:
        """Run a cell above, unseen. What lacks a package is left out, since it may not matter."""
        for statement in statements:
            try:
                self._execute(statement, file, Output(lambda _: None), shows=False)
                if isinstance(statement, ast.FunctionDef):
                    self._keep_answers(statement)
            except Lacking as lack:
                spoilt = names.changes(statement) - self._modules()
                self._lacking |= dict.fromkeys(spoilt, str(lack))

    def show(self, statements: list[ast.stmt], file: str, output: Output, shows_last: bool) -> None:
        """Run the cell itself."""
        for statement in statements:
            self._execute(statement, file, output, shows_last and statement is statements[-1])

    def _execute(self, statement: ast.stmt, file: str, output: Output, shows: bool) -> None:
        if lacking := sorted(names.reads(statement) & self._lacking.keys()):
            raise Lacking(self._lacking[lacking[0]])
        vars(builtins)["display"] = output.display  # as Jupyter provides it
        try:
            with redirect_stdout(output), redirect_stderr(output):
                if shows and isinstance(statement, ast.Expr):
                    code = compile(ast.Expression(statement.value), file, "eval")
                    if (value := eval(code, self._variables)) is not None:
                        output.display(value)
                else:
                    exec(compile(ast.Module([statement], []), file, "exec"), self._variables)
        except ModuleNotFoundError as error:
            package = (error.name or "").partition(".")[0]
            if package not in _ABSENT:
                raise
            raise Lacking(_TITLES.get(package, package)) from error
        finally:
            del vars(builtins)["display"]
        for name in names.sets(statement):
            self._lacking.pop(name, None)

    def _keep_answers(self, definition: ast.FunctionDef) -> None:
        """Use an earlier run's function, if it is cached and no edit can change its answers."""
        function = self._variables[definition.name]
        taken = (names.reads(definition) - {"cache"}) & self._variables.keys()
        if hasattr(function, "cache_info") and taken <= self._modules():
            self._variables[definition.name] = _CACHED.setdefault(ast.dump(definition), function)

    def _modules(self) -> set[str]:
        """Name the variables that are modules."""
        return {name for name, value in self._variables.items() if isinstance(value, type(ast))}


def run(cells: Sequence[Mapping[str, Any]], variables: Mapping[str, Any], post: Post) -> Any:
    """Run the last of some cells. Return what it lacks, or its error, or else nothing.

    A cell has its ``source``, and the book's ``original``.
    """
    *above, cell = cells
    files = [f"<cell {place + 1}>" for place in range(len(cells))]
    places = dict.fromkeys(files, "a cell above") | {files[-1]: "this cell"}
    for file, each in zip(files, cells, strict=True):
        linecache.cache[file] = 0, None, each["source"].splitlines(keepends=True), file
    try:
        statements = ast.parse(cell["source"], files[-1]).body
        earlier = list(map(_statements, above))
        this = Run(variables)
        for place, part in names.needed(earlier, statements).items():
            ast.parse(above[place]["source"], files[place])  # which raises the reader's own slip
            this.prepare(part, files[place])
        this.show(statements, files[-1], Output(post), not cell["source"].rstrip().endswith(";"))
    except Lacking as lack:
        return {"lacks": str(lack)}
    except BaseException as error:  # sys.exit() too
        return {"error": described(error, places)}
    return {}


def _statements(cell: Mapping[str, str]) -> list[ast.stmt]:
    """Parse a cell above. One that does not parse is taken to set what the book's version does."""
    try:
        statements = ast.parse(cell["source"]).body
    except (SyntaxError, ValueError):
        return ast.parse(cell["original"]).body
    only_shows = cell["source"] == cell["original"] and isinstance(statements[-1], ast.Expr)
    return statements[:-1] if only_shows else statements


def answer(text: str) -> str:
    """Answer the page, from JSON to JSON."""
    import host

    question, variables = json.loads(text), {}
    if "playground" in question:  # the messages that made the floor of this page's playground
        from inpage.playground import Playground

        variables["playground"] = playground = Playground()
        for message in question["playground"]:
            playground.act(message)
    return json.dumps(run(question["cells"], variables, lambda part: host.post(json.dumps(part))))
