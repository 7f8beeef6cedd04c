"""Which names a cell reads and sets, and so which cells above it it needs."""

import ast
from collections.abc import Iterable, Iterator, Sequence

_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda)
_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
_SCOPES = (*_FUNCTIONS, *_COMPREHENSIONS, ast.ClassDef)
_SURE = (ast.Assign, ast.FunctionDef, ast.ClassDef, ast.Import, ast.ImportFrom)


def needed(above: Sequence[list[ast.stmt]], cell: list[ast.stmt]) -> dict[int, list[ast.stmt]]:
    """Return the cells ``above`` that must run before a ``cell``, by their places, in order.

    Each ends at its last statement that matters, since the rest is often a slow demonstration.
    """
    late: set[str] = set()  # what functions read, which is looked up only when they are called
    while True:
        wanted, parts = free(cell) | late, {}
        for place, statements in reversed(list(enumerate(above))):
            ends = [i + 1 for i, statement in enumerate(statements) if changes(statement) & wanted]
            if ends:
                parts[place] = part = statements[: ends[-1]]
                wanted = (wanted - _union(map(surely_sets, part))) | free(part)
        nodes = (node for part in parts.values() for line in part for node in ast.walk(line))
        read_late = _union(reads(node) for node in nodes if isinstance(node, _FUNCTIONS))
        if read_late <= late:
            return dict(sorted(parts.items()))
        late |= read_late


def free(statements: Iterable[ast.stmt]) -> set[str]:
    """Name what some statements read before they have set it."""
    found: set[str] = set()
    known: set[str] = set()
    for statement in statements:
        found |= reads(statement) - known
        known |= surely_sets(statement)
    return found


def reads(node: ast.AST) -> set[str]:
    """Name what a statement or an expression takes from outside itself."""
    if isinstance(node, ast.Name):
        return {node.id} if isinstance(node.ctx, ast.Load) else set()
    if isinstance(node, ast.For):
        return reads(node.iter) | (free(node.body + node.orelse) - sets(node.target))
    if isinstance(node, ast.While):
        return reads(node.test) | free(node.body + node.orelse)
    parts = list(ast.iter_child_nodes(node))
    inner = _union(map(reads, parts))
    if isinstance(node, ast.AugAssign):
        return inner | sets(node.target)
    if isinstance(node, _SCOPES):
        own = _union(map(sets, parts)) - _declared_global(node)
        return (inner - own) | _union(map(reads, _read_outside(node)))
    return inner


def sets(node: ast.AST) -> set[str]:
    """Name what a statement may bind in its own scope."""
    match node:
        case ast.Name(id=name, ctx=ast.Store() | ast.Del()) | ast.arg(arg=name):
            return {name}
        case ast.FunctionDef() | ast.AsyncFunctionDef() | ast.ClassDef():
            return {node.name} | _declared_global(node)
        case ast.alias():
            return {node.asname or node.name.partition(".")[0]}
    return set() if isinstance(node, _SCOPES) else _union(map(sets, ast.iter_child_nodes(node)))


def surely_sets(statement: ast.stmt) -> set[str]:
    """Name what a statement binds, whatever happens."""
    return sets(statement) if isinstance(statement, _SURE) else set()


def changes(statement: ast.stmt) -> set[str]:
    """Name what a statement may bind, or change in place by an assignment or a call."""
    changed = sets(statement)
    for node in _at_top_level(statement):
        match node:
            case ast.Attribute(ctx=ast.Store()) | ast.Subscript(ctx=ast.Store()):
                changed |= reads(node.value)
            case ast.Expr(value=ast.Call(func=ast.Name(id="print" | "display"))):
                pass
            case ast.Expr(value=ast.Call() as call):
                changed |= reads(call)
    return changed


def _at_top_level(node: ast.AST) -> Iterator[ast.AST]:
    if not isinstance(node, _SCOPES):
        yield node
        for part in ast.iter_child_nodes(node):
            yield from _at_top_level(part)


def _read_outside(scope: ast.AST) -> list[ast.expr]:
    """List the parts of a scope that are evaluated before it is entered."""
    if isinstance(scope, _FUNCTIONS):
        return [*scope.args.defaults, *filter(None, scope.args.kw_defaults)]
    return [scope.generators[0].iter] if isinstance(scope, _COMPREHENSIONS) else []


def _declared_global(scope: ast.AST) -> set[str]:
    return {name for n in ast.walk(scope) if isinstance(n, ast.Global) for name in n.names}


def _union(groups: Iterable[set[str]]) -> set[str]:
    return set().union(*groups)
