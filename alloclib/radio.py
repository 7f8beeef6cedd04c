"""Propagation: path loss, and which links an obstacle blocks."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from alloclib.support import checks
from alloclib.support.checks import Bools, Floats

NEAREST_M = 1.0
"""Distances are never taken below this, so a tenant may stand on a station."""

RX_POWERS = ("scattered", "total")


@dataclass(frozen=True, kw_only=True)
class Radio:
    """The radio model's parameters. The defaults are the paper's, as printed.

    Attributes:
        bandwidth_mhz: Bandwidth of one channel.
        epsilon: Outage probability that a tenant tolerates.
        interference_dbm: The noise and interference that every link has. A station that shares
            its frequency with others adds theirs; see ``Scenario.frequency``.
        path_loss_exponent: Path loss grows by ten times this, in dB, per decade of distance.
        reference_loss_db: Path loss at the reference distance.
        reference_m: The reference distance.
        k_factor: Linear Rician factor of a clear link.
        db_per_decade: Linear SIR is ``10 ** (dB / db_per_decade)``.
        rx_power: What a received power is the power of. ``"scattered"`` takes it as the reflections
            alone, as the paper does, so that the formula's g is the SIR. ``"total"`` takes it as
            the whole signal, as a meter does, so that g is the SIR divided by K + 1.
    """

    bandwidth_mhz: float = 20.0
    epsilon: float = 1e-9
    interference_dbm: float = -50.0
    path_loss_exponent: float = 2.0
    reference_loss_db: float = 70.28
    reference_m: float = 15.0
    k_factor: float = 10**1.41
    db_per_decade: float = 10.0
    rx_power: str = "scattered"

    def __post_init__(self) -> None:
        object.__setattr__(self, "rx_power", checks.choice("rx_power", self.rx_power, RX_POWERS))
        for name in (field.name for field in fields(self) if field.type is float):
            object.__setattr__(self, name, checks.number(name, getattr(self, name)))
        for name in ("bandwidth_mhz", "path_loss_exponent", "reference_m", "db_per_decade"):
            checks.number(name, getattr(self, name), above=0)
        checks.number("epsilon", self.epsilon, above=0, below=1)
        checks.amounts("k_factor", self.k_factor)

    def path_loss_db(self, distance_m: ArrayLike) -> Floats:
        """Return the path loss in dB over ``distance_m`` metres."""
        decades = np.log10(np.maximum(distance_m, NEAREST_M) / self.reference_m)
        loss: Floats = self.reference_loss_db + 10 * self.path_loss_exponent * decades
        return loss

    def link_interference_dbm(self, rx_dbm: Floats, frequency: Sequence[str | None]) -> Floats:
        """Return the interference on links received at ``rx_dbm``, tenants × stations.

        To the constant, a link adds what its tenant receives from every other station with the
        same label, in milliwatts. This is the worst case, in which all of them are always sending.

        :meta private:
        """
        labels = np.array([label or "" for label in frequency])
        interferes = (labels[:, None] == labels) & (labels != "")
        np.fill_diagonal(interferes, False)
        received = 10 ** ((rx_dbm - self.interference_dbm) / 10)  # in units of the constant
        return np.asarray(self.interference_dbm + 10 * np.log10(1 + received @ interferes))

    def margin_db(self, mbps: Floats, min_mbps: Floats) -> Floats:
        r"""Return the dB that links can lose before their capacity falls to ``min_mbps``.

        A bundle's threshold :math:`t = 2^{C/B} - 1` is in proportion to its links' strength.

        :meta private:
        """

        def log_threshold(rate: Floats) -> Floats:
            bits = rate / self.bandwidth_mhz
            with np.errstate(divide="ignore"):  # 2**bits itself could overflow
                return np.asarray(bits * np.log10(2) + np.log10(-np.expm1(-bits * np.log(2))))

        return self.db_per_decade * (log_threshold(mbps) - log_threshold(min_mbps))

    def sir(
        self,
        rx_dbm: ArrayLike,
        k_factor: ArrayLike | None = None,
        interference_dbm: ArrayLike | None = None,
    ) -> Floats:
        """Return the outage formula's g for a signal received at ``rx_dbm``.

        The link's ``k_factor``, a clear link's by default, matters only if ``rx_power`` is total.
        Its ``interference_dbm`` is the constant one by default.
        """
        if interference_dbm is None:
            interference_dbm = self.interference_dbm
        ratio: Floats = 10 ** (np.subtract(rx_dbm, interference_dbm) / self.db_per_decade)
        if self.rx_power == "total":
            return ratio / np.add(self.k_factor if k_factor is None else k_factor, 1)
        return ratio


class Obstacle(NamedTuple):
    """The rectangle with opposite corners ``(x, y)`` and ``(x2, y2)``, in metres."""

    name: str
    x: float
    y: float
    x2: float
    y2: float

    def blocks(self, tenant_xy: Floats, station_xy: Floats) -> Bools:
        """Say which links (tenants × stations) cross the rectangle.

        A link that only touches an edge or a corner is clear, so a station can hang on an
        obstacle. A rectangle with no thickness is a wall, and blocks what passes through it.
        """
        low, high = np.sort([[self.x, self.y], [self.x2, self.y2]], axis=0)

        def sides(xy: Floats) -> NDArray[np.uint8]:
            """Give each point a bit for each side of the rectangle that it lies beyond."""
            return np.packbits(np.hstack([xy < low, xy > high]), axis=1)

        # Most links have both ends beyond one side, and need no closer look.
        crossed: Bools = (sides(tenant_xy) & sides(station_xy).T) == 0
        tenants, stations = crossed.nonzero()
        # A link runs from 0 at the tenant to 1 at the station. Find where it is inside.
        enter, leave = np.full(len(tenants), -np.inf), np.full(len(tenants), np.inf)
        for axis in (0, 1):
            start = tenant_xy[:, axis].take(tenants)
            run = station_xy[:, axis].take(stations) - start
            with np.errstate(divide="ignore", invalid="ignore"):
                a, b = (low[axis] - start) / run, (high[axis] - start) / run
            # A link that runs along an edge gives NaN here, and so is clear.
            enter, leave = np.maximum(enter, np.minimum(a, b)), np.minimum(leave, np.maximum(a, b))
        is_wall = (low == high).any()
        meets = enter <= leave if is_wall else enter < leave
        crossed[tenants, stations] = meets & (enter < 1) & (leave > 0)
        return crossed
