"""A floor as files to download, with the way to get the same answer from them."""

import base64
import hashlib
import re
from pathlib import Path
from typing import Any

import numpy as np

from inpage.bench import Bench, site_files


def saved(bench: Bench) -> dict[str, Any]:
    """Return the files in base64 by name, and a command that repeats the first method's result."""
    title = bench.site if isinstance(bench.site, str) else Path(bench.site["name"]).stem
    # A browser renames a second download of one name, which would part a site from its links.
    digest = hashlib.sha256(b"".join(site_files(bench.floor, "site").values())).hexdigest()
    plain = re.sub(r"\W+", "-", title)[:40].strip("-") or "site"
    files = site_files(bench.floor, f"{plain}-{digest[:6]}")
    return {
        "files": {name: base64.b64encode(content).decode() for name, content in files.items()},
        "command": _command(bench, next(iter(files))),
    }


def _command(bench: Bench, file: str) -> str:
    """Write a command, or a line of Python if it needs options that the command has not."""
    method, context = bench.menus["method"], bench.menus["context"]
    options = bench.options(method)
    untouched = Bench("random")
    untouched.menus["context"], untouched.floor = context, bench.floor
    usual = untouched.options(method)
    changed = {k: v for k, v in options.items() if not np.array_equal(v, usual[k])}
    if not changed:
        return f"alloclib allocate {file} --method {method} --context {context}"
    if "floors" in changed and context == "capacity":
        changed["floors"] = f"{bench.dials['guarantee_rate'].value} * site.min_mbps"
    arguments = ", ".join(f"{name}={value}" for name, value in changed.items())
    return (
        f"python -c \"import alloclib as al; site = al.read_site('{file}'); "
        f"print(al.allocate(site, '{method}', '{context}', {arguments}))\""
    )
