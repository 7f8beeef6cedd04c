"""What each command does. Each returns the text to print."""

from argparse import Namespace
from contextlib import nullcontext
from dataclasses import replace
from importlib.resources import files
from pathlib import Path

from alloclib import checks
from alloclib.allocation import METRICS, Allocation
from alloclib.allocators import allocate, method_name, time_limited
from alloclib.cli.arguments import RADIO_OPTIONS
from alloclib.files import write_atomically
from alloclib.presets import get_preset
from alloclib.scenario import Scenario
from alloclib.sites.reader import EXAMPLE_FILES, read_site
from alloclib.study.runner import run_study
from alloclib.study.workers import dask_client
from alloclib.views import text
from alloclib.views.explorer import explore
from alloclib.views.plan.maps import map_format, save_map


def _example(arguments: Namespace) -> str:
    folder = Path(arguments.folder)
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
    site = _site(arguments)
    result = _run(site, arguments.method, arguments)
    if arguments.map:
        save_map(result, arguments.map)
    if page:
        settings = {"seed": arguments.seed, "time_limit": arguments.time_limit}
        explore(site, show=result.method, context=result.context, **settings).save(page)
    return text.as_json(result) if arguments.json else text.report(result)


def _compare(arguments: Namespace) -> str:
    site = _site(arguments)
    results: dict[str, Allocation | Exception] = {}
    for name in list(map(method_name, arguments.methods)):
        try:
            results[name] = _run(site, name, arguments)
        except checks.UnsupportedError as error:
            results[name] = error
    unit = "capacity in Mbit/s" if arguments.context.lower() == "capacity" else "utility"
    return f"Total, minimum and fairness measure {unit}.\n\n{text.comparison(results)}"


def _study(arguments: Namespace) -> str:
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


def _site(arguments: Namespace) -> Scenario:
    options = {
        name: getattr(arguments, name)
        for name in (*RADIO_OPTIONS, "rx_power", "not_heard", "encoding")
    }
    return read_site(arguments.site, arguments.links, **options)


def _run(site: Scenario, method: str, arguments: Namespace) -> Allocation:
    options = time_limited(method, arguments.time_limit)
    return allocate(site, method, arguments.context, arguments.seed, **options)


COMMANDS = {"example": _example, "allocate": _allocate, "compare": _compare, "study": _study}
