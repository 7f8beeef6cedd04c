"""Which tenant a survey's row is of, by its place."""

from collections import defaultdict

import numpy as np

from alloclib.scenario import Scenario
from alloclib.sites.row import Row
from alloclib.support.checks import Floats
from alloclib.support.words import shortened

_NEAR_M = 1.0


class Places:
    """The tenants by their places, to a micrometre."""

    def __init__(self, floor: Scenario) -> None:
        self._floor = floor
        self._at = defaultdict(list)
        for tenant, (x, y) in enumerate(floor.tenant_xy.tolist()):
            self._at[round(x, 6), round(y, 6)].append(tenant)

    def tenants_at(self, row: Row) -> list[int]:
        """List the tenants at a row's x and y. A row with no readable place has none."""
        return self._at.get((round(row.metres("x"), 6), round(row.metres("y"), 6)), [])

    def tenant_at(self, row: Row) -> int | None:
        """Find the one tenant at a row's place, which must be readable."""
        here = self._at.get((round(row.number("x"), 6), round(row.number("y"), 6)), [])
        if len(here) > 1:
            here = [tenant for tenant in here if self._is_level(row, tenant)] or here
        if len(here) > 1:
            both = " and ".join(self._floor.tenant_names[t] for t in here[:2])
            raise row.error("x", f"{both} are both here; name the tenant in a column")
        return here[0] if here else None

    def distance(self, row: Row) -> float:
        """Return the metres from a row's place to the nearest tenant."""
        return float(np.nan_to_num(self._distances(row).min(), nan=np.inf))

    def nearest(self, row: Row, within: float = _NEAR_M) -> str:
        """Say where a row is, and how far from the nearest tenant if that is near."""
        metres = self._distances(row)
        least = metres.min()
        if not least < within:
            return f"line {row.line}"
        gap = f"{least * 1000:.0f} mm" if 0.001 < least < 1 else f"{least:.3g} m"
        return f"line {row.line} ({gap} from {self._floor.tenant_names[metres.argmin()]})"

    def at_its_height(self, rows: list[Row], tenant: int) -> list[Row]:
        """Keep a tenant's rows at the height that the site gives it, if any are."""
        level = [row for row in rows if self._is_level(row, tenant)]
        if self._floor.tenant_z is None or len(level) == sum(bool(row.text("z")) for row in rows):
            return rows
        name, reading = shortened(self._floor.tenant_names[tenant]), rows[0].table.reading
        if not level:
            reading.warn("These were surveyed at another height than the site gives: {}.", name)
            return rows
        for row in (row for row in rows if not self._is_level(row, tenant)):
            reading.note("Survey rows at another height were passed over: {}.", f"line {row.line}")
        return level

    def _distances(self, row: Row) -> Floats:
        offsets = self._floor.tenant_xy - (row.metres("x"), row.metres("y"))
        return np.asarray(np.linalg.norm(offsets, axis=1))

    def _is_level(self, row: Row, tenant: int) -> bool:
        heights = self._floor.tenant_z
        return heights is not None and abs(row.metres("z") - heights[tenant]) < 1e-6
