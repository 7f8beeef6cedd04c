"""The commands on the largest site that they accept."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import alloclib as al
from alloclib.sites.kinds import LIMITS
from alloclib.sites.reader import MAX_CHANNELS

TARGETS = {
    "allocate site.csv": 60,
    "allocate site.csv --links survey.csv": 60,
    "compare site.csv": 180,
    "allocate site.csv --explorer site.html": 180,
}


def write_largest(folder: Path) -> None:
    """Write a site at every limit, with small obstacles, and a wide survey of all its links."""
    rng, size = np.random.default_rng(0), np.array([800, 400])
    tenants, stations = LIMITS["tenant"], LIMITS["station"]
    corners = size * rng.random((LIMITS["obstacle"], 2))
    floor = al.Scenario(
        tenant_xy=size * rng.random((tenants, 2)),
        station_xy=size * rng.random((stations, 2)),
        power_dbm=20,
        channels=MAX_CHANNELS // stations,
        min_mbps=rng.uniform(1, 5, tenants),
        max_mbps=rng.uniform(20, 60, tenants),
        obstacles=[("", x, y, x + 2, y + 1) for x, y in corners],
    )
    al.write_site(floor, folder / "site.csv")
    readings = floor.rx_dbm + rng.normal(0, 3, floor.rx_dbm.shape)
    survey = pd.DataFrame(readings.round(), floor.tenant_names, floor.station_names)
    survey.to_csv(folder / "survey.csv", index_label="tenant")


def _run(command: str, folder: str) -> tuple[float, float]:
    """Return a command's time, and its longest silence on standard error."""
    arguments = [sys.executable, "-m", "alloclib", *command.split()]
    times = [time.perf_counter()]
    with subprocess.Popen(
        arguments, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    ) as process:
        times += [time.perf_counter() for _ in process.stderr]
    if process.returncode:
        raise RuntimeError(f"{command} failed")
    times.append(time.perf_counter())
    return times[-1] - times[0], np.diff(times).max()


def limits() -> pd.DataFrame:
    """Time each command, with its default time limits."""
    with tempfile.TemporaryDirectory() as folder:
        write_largest(Path(folder))
        rows = [(command, *_run(command, folder), most) for command, most in TARGETS.items()]
    return pd.DataFrame(rows, columns=["command", "seconds", "silence", "target"])
