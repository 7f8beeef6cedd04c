"""What the page's Python does with a chapter's cells, run here without a browser."""

import ast
import sys

import pytest

from inpage import cells, names


def run(*sources, book=None):
    """Run the last cell. Return its answer and its printing. All are unedited, unless in `book`."""
    posted = []
    listed = [{"source": s, "original": (book or {}).get(i, s)} for i, s in enumerate(sources)]
    answer = cells.run(listed, {}, posted.append)
    return answer, "".join(part.get("text") or part.get("note", "") for part in posted)


@pytest.mark.parametrize(
    ("above", "cell", "needed"),
    [
        (["a = 1", "b = 2", "a = 3"], "a", [2]),
        (["a = 1", "b = a", "a = 3"], "a + b", [0, 1, 2]),
        (["a = 1", "a += 1"], "a", [0, 1]),
        (["a = {}", "a[0] = 1", "a.update(b=1)", "print(a)"], "a", [0, 1, 2]),
        (["a = []", "def add(x): x.append(1)", "add(a)"], "a", [0, 1, 2]),
        (["def f(): return a", "a = 1", "a = 2", "b = 0"], "f()", [0, 2]),
        (["x = 1", "y = 2"], "[x for x in range(3)], lambda y: y", []),
        (["x = [1]", "y = 2"], "[x for x in x], lambda y=y: y", [0, 1]),
        (["r = 1"], "for i in (1, 2):\n    r = i\n    print(r)", []),
        (["a = 1", "if False:\n    a = 2"], "a", [0, 1]),
        (["import os.path", "from math import pi as p"], "os, p", [0, 1]),
        (["n = 0", "def f():\n    global n\n    n += 1", "f()"], "n", [0, 1]),
    ],
)
def test_a_cell_needs_only_what_it_reads(above, cell, needed):
    parsed = [ast.parse(code).body for code in above]
    assert list(names.needed(parsed, ast.parse(cell).body)) == needed


def test_the_cells_above_run_unseen_and_draw_no_figure():
    assert run("print('above')\na = 2\nb = 1 / 0\nb", "print(a)\na + 1") == ({}, "2\n3\n")
    assert run("2;") == ({}, "")


def test_an_edited_cell_above_runs_to_its_last_line():
    assert run("a = [1]\na.append(2)", "a", book={0: "a = [1]"}) == ({}, "[1, 2]\n")


def test_a_slip_above_stops_only_the_cells_that_need_it():
    book = {0: "a = 1"}
    assert run("a = (", "3", book=book) == ({}, "3\n")
    error = run("a = (", "a", book=book)[0]["error"]
    assert error.startswith("Line 1 of a cell above:")
    assert "SyntaxError" in error


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("x = 1\n  y = 2", "Line 2 of this cell:\n    y = 2\nIndentationError"),
        ("import alloclib as al\nal.allocate(3)", "Line 2 of this cell:\n    al.allocate(3)\nValu"),
        ("import sys\nsys.exit(3)", "SystemExit: 3"),
        ("import nosuch", "No module named 'nosuch'"),
        ("return 1", "'return' outside function"),
        ("def f():\n    f()\nf()", "RecursionError"),
    ],
)
def test_an_error_shows_the_readers_lines_alone(code, words):
    error = run(code)[0]["error"]
    assert words in error
    assert ".py" not in error
    assert len(error.splitlines()) < 14


def test_what_needs_a_missing_package_says_which_and_the_rest_runs(monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy", None)
    above = "import math\nimport scipy\ndef fit(): return scipy\nmath.sqrt(scipy)\nn = 4"
    assert run(above, "fit")[0] == {"lacks": "SciPy"}
    assert run(above, "math.sqrt(n)") == ({}, "2.0\n")
    assert run(above, "fit = 1\nfit + n") == ({}, "5\n")


@pytest.mark.parametrize("code", ["for i in range(10**5): print(i)", "print('x' * 10**7)"])
def test_long_printing_is_cut_off(code):
    _, printed = run(code)
    assert printed.endswith("cut off.")
    assert len(printed) < 20_100
    assert printed.count("\n") <= 400


def test_a_cached_function_keeps_its_answers_unless_an_edit_could_change_them():
    above = "import itertools\nfrom functools import cache\nn = {}\n@cache\ndef f(): return {}"
    for n in 1, 2:
        assert run(above.format(n, "n"), "f()")[1] == f"{n}\n"
    counted = [run(above.format(n, "itertools.count()"), "next(f())")[1] for n in (1, 2)]
    assert counted == ["0\n", "1\n"]
