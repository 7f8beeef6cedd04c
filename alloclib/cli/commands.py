"""What each command does. Each returns the text to print."""

from argparse import Namespace
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from importlib.resources import files
from itertools import count
from pathlib import Path

from alloclib.allocation import METRICS, Allocation
from alloclib.allocators import METHODS, method_name
from alloclib.cli.arguments import RADIO_OPTIONS, SECONDS
from alloclib.cli.progress import Progress
from alloclib.cli.runs import Runs
from alloclib.presets import get_preset
from alloclib.scenario import Scenario
from alloclib.sites.outages import findings
from alloclib.sites.reader import EXAMPLE_FILES, read_site
from alloclib.study.workers import dask_client
from alloclib.support import checks
from alloclib.support.files import as_path, write_atomically
from alloclib.utility import CONTEXTS
from alloclib.views import text
from alloclib.views.explorer import explore
from alloclib.views.plan.maps import map_format, save_map


def _example(arguments: Namespace) -> str:
    folder = as_path(arguments.folder)
    contents = {folder / n: (files("alloclib") / "data" / n).read_bytes() for n in EXAMPLE_FILES}
    for path, content in contents.items():
        if path.exists() and path.read_bytes() != content:
            raise ValueError(f"{path} exists with other content; move it, or name another folder")
    folder.mkdir(parents=True, exist_ok=True)
    return "\n".join(f"Wrote {write_atomically(*pair)}" for pair in contents.items())


def _allocate(arguments: Namespace) -> str:
    if arguments.map is not None:
        map_format(arguments.map)
    page = arguments.explorer
    if page is not None and Path(page).suffix.lower() not in (".html", ".htm"):
        raise ValueError(f"an explorer's file name must end in .html; got {page}")
    with Progress() as progress:
        site = site_from(arguments)
        runs, seconds = Runs(site, arguments, progress), SECONDS["allocate"]
        result = runs.run(arguments.method, arguments.context, seconds)
        serve = partial(runs.run, "SERVE", result.context, seconds, "explaining the outages: ")
        found = findings(result, serve)
        if arguments.map:
            progress.step = "drawing the map"
            save_map(result, arguments.map)
        if page:
            places = (f"explorer, {i} of {len(METHODS) * len(CONTEXTS)}: " for i in count(1))
            explore(
                site,
                show=result.method,
                context=result.context,
                results=lambda name, context: runs.run(
                    name, context, SECONDS["explorer"], next(places)
                ),
            ).save(page)
    notes = [*found, *runs.notes(), *site.notes]
    if arguments.json:
        return text.as_json(result, notes)
    return text.with_notes(text.report(result), notes)


def _compare(arguments: Namespace) -> str:
    names = list(map(method_name, arguments.methods))
    results: dict[str, Allocation | Exception] = {}
    with Progress() as progress:
        site = site_from(arguments)
        runs = Runs(site, arguments, progress)
        for i, name in enumerate(names, 1):
            try:
                place = f"{i} of {len(names)}: "
                results[name] = runs.run(name, arguments.context, SECONDS["compare"], place)
            except checks.UnsupportedError as error:
                results[name] = error
    unit = "capacity in Mbit/s" if arguments.context.lower() == "capacity" else "utility"
    heading = f"Total, minimum and fairness measure {unit}. The margin is the least of any tenant."
    table = f"{heading}\n\n{text.comparison(results)}"
    return text.with_notes(table, [*runs.notes(), *site.notes])


def _study(arguments: Namespace) -> str:
    from alloclib.study.runner import run_study  # pandas would slow the other commands

    names = ("scenarios", "seed", "workers", "cases", "contexts", "methods", "out")
    preset = get_preset(arguments.preset)
    preset = replace(preset, radio=replace(preset.radio, rx_power=arguments.rx_power))
    with dask_client(arguments.scheduler) if arguments.scheduler else nullcontext() as client:
        frame = run_study(
            preset=preset, executor=client, **{name: getattr(arguments, name) for name in names}
        )
    keys = ["case", "context", "method"]
    means = frame.groupby(keys, sort=False)[list(METRICS)].mean().reset_index()
    rows = [[*row[:3], *(f"{x:.4g}" for x in row[3:])] for row in means.itertuples(index=False)]
    heading = f"Means of {arguments.scenarios} scenarios. The rows are in {arguments.out}."
    return f"{heading}\n\n{text.table([*keys, *METRICS], rows, '<<<>>>>>')}"


def site_from(arguments: Namespace) -> Scenario:
    """Read the site that a command names, with its options."""
    options = {
        name: getattr(arguments, name)
        for name in (*RADIO_OPTIONS, "rx_power", "not_heard", "unmeasured", "encoding")
    }
    for name, pairs in ("columns", arguments.column), ("where", arguments.where):
        options[name] = {}
        for left, right in pairs or ():
            options[name].setdefault(left, []).append(right)
    return read_site(arguments.site, arguments.links, **options)


COMMANDS = {"example": _example, "allocate": _allocate, "compare": _compare, "study": _study}
