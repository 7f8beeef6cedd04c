"""The playground's controls as HTML."""

from collections.abc import Collection, Mapping
from html import escape

from alloclib.views.canvas.drawing import as_text
from alloclib.views.live.dials import Dial
from inpage.bench import Bench
from inpage.opening import Opening

_PRIVATE = (
    "Open a CSV or Excel site, with its survey if it has one, or drop them on the plan. "
    "They are read in this browser, and never leave your machine."
)


def main_controls(site: Dial, bench: Bench) -> str:
    """Write the controls that are always in view."""
    return _controls({"site": site} | bench.groups["Method"])


def folds(bench: Bench, opening: Opening) -> str:
    """Write the other controls, folded under their headings."""
    hidden = bench.hidden()
    bodies = {title: _controls(dials, hidden) for title, dials in bench.groups.items()}
    del bodies["Method"]
    if hidden.issuperset(bench.groups["Options"]):
        bodies["Options"] = "<p>There are none for this choice of method.</p>"
    bodies["Your own site"] = _files(opening)
    shown = [title for title, body in bodies.items() if body]
    # An empty fold stays in the page, hidden, so that the others stay open or shut.
    places = {title: f'style="--place:{place}"' for place, title in enumerate(shown)}
    return "".join(
        f'<details data-fold="{title}" {places.get(title, "hidden")}><summary>{title}</summary>'
        f"<div>{body}</div></details>"
        for title, body in bodies.items()
    )


def _controls(dials: Mapping[str, Dial], hidden: Collection[str] = ()) -> str:
    return "".join("<i hidden></i>" if n in hidden else _control(n, d) for n, d in dials.items())


def _control(name: str, dial: Dial) -> str:
    low, high, step = dial.span
    named = f'name="{name}" aria-label="{dial.label}"'
    if dial.kind in ("menu", "pick"):
        options = "".join(
            f'<option value="{escape(str(value))}"{" selected" if value == dial.value else ""}>'
            f"{as_text(words)}</option>"
            for words, value in dial.choices.items()
        )
        menu = f'<select {named} data-kind="{dial.kind}">{options}</select>'
        return f"<label>{dial.label}{menu}</label>"
    number = f"{dial.value:.4g}"
    box = f'<input type="number" {named} step="any" value="{number}">'
    if dial.kind == "box":
        return f"<label>{dial.label}{box}</label>"
    if dial.kind == "slider":
        return (
            f"<label><span>{dial.label} <b>{dial.value:.4g}</b></span>"
            f'<input type="range" {named} min="{low}" max="{high}" step="{step}" '
            f'value="{dial.value}"></label>'
        )
    stops = list(dial.choices.values())
    return (
        f'<div class="stops"><label>{dial.label}{box}</label><input type="range" name="{name}" '
        f'aria-label="{dial.label}, in steps" aria-valuetext="{number}" data-stops="{stops}" '
        f'min="0" max="{len(stops) - 1}" value="{stops.index(dial.nearest(dial.value))}"></div>'
    )


def _files(opening: Opening) -> str:
    names = {name: name for name in opening.files}
    choices = {
        "site_file": Dial("menu", "Site file", opening.site, names),
        "survey_file": Dial("menu", "Survey file", opening.survey, {"none": ""} | names),
    }
    options = (
        '<label class="wide">Options, as on the command line<input type="text" name="options" '
        f'value="{escape(opening.options)}" placeholder="--interference-dbm -95" '
        'spellcheck="false" autocapitalize="off"></label><button type="submit">Read again</button>'
    )
    return (
        f'<p>{_PRIVATE}</p><label>Open files<input type="file" multiple></label>'
        f"{_controls(choices) + options if names else ''}"
    )
