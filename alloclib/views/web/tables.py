"""The small HTML tables that show a method's workings. Contents are HTML: escape names first."""

from collections.abc import Iterable


def cell(content: str = "", role: str = "") -> str:
    """Write a cell."""
    return f'<td class="{role}">{content}</td>' if role else f"<td>{content}</td>"


def heading(content: str = "", role: str = "", span: int = 1) -> str:
    """Write the heading of one or more columns. With their ``role``, it lines up with them."""
    return f'<th class="{role}" colspan="{span}">{content}</th>'


def filled(colour: str, content: str = "✓", role: str = "") -> str:
    """Write a cell in a tenant's colour."""
    return f'<td class="filled {role}" style="--c:{colour}">{content}</td>'


def bar(share: float, colour: str) -> str:
    """Write a cell with a bar across a share of it."""
    return f'<td class="bar"><span style="width:{share:.1%};background:{colour}"></span></td>'


def row(*cells: str, role: str = "") -> str:
    """Write a row. The role "now" stresses it."""
    return f'<tr class="{role}">{"".join(cells)}</tr>'


def table(header: Iterable[str] | str, rows: Iterable[str], role: str = "") -> str:
    """Write a table under a list of headings, or under HTML that is ready."""
    head = header if isinstance(header, str) else row(*(f"<th>{text}</th>" for text in header))
    return f'<table class="{role}">{head}{"".join(rows)}</table>'
