"""The playground's floor, as the steps that made it, so that each can be undone."""

from typing import Any, NamedTuple

import numpy as np

from alloclib.presets import random_scenario
from alloclib.scenario import Scenario
from alloclib.views.plan import edits
from alloclib.views.plan.layout import extent_of


class Edit(NamedTuple):
    """A "move" of ``key`` to a place, a "remove", an "add" of a kind, or a new "count" of one."""

    action: str
    key: str
    at: tuple[float, ...] = ()
    number: int = 0


class Version(NamedTuple):
    """A random floor, its edits, and the gesture that led to it."""

    seed: int = 1
    tenants: int = 6
    stations: int = 8
    edits: tuple[Edit, ...] = ()
    gesture: tuple[str, ...] = ()


class History:
    """Every version of a ``site``, or of the random floors if there is none.

    Attributes:
        floor: The latest version.
        extent: What to show of it.
    """

    def __init__(self, site: Scenario | None, **dials: Any) -> None:
        self._site = site
        self._versions = [Version()]
        self.turn(**dials)

    @property
    def seed(self) -> int:
        """Which random floor this is."""
        return self._versions[-1].seed

    def turn(self, **dials: Any) -> None:
        """Set options of the random floors that move nothing, and so are no step to undo."""
        self._dials = dials
        self._rebuild()

    def edit(self, edit: Edit, drag: str = "") -> None:
        """Move, add or remove a thing. The moves of one ``drag`` are one step."""
        self.floor = self._edited(edit)  # first, so that a refusal records nothing
        gesture = ("move", edit.key, drag) if edit.action == "move" else ()
        start = self._start(gesture)
        self._versions.append(start._replace(edits=(*start.edits, edit), gesture=gesture))

    def resize(self, kind: str, number: int) -> None:
        """Change the number of tenants or stations. A floor with no edits is drawn afresh."""
        gesture = ("count", kind)
        start = self._start(gesture)
        if start.edits:
            version = start._replace(edits=(*start.edits, Edit("count", kind, number=number)))
        elif kind == "tenant":
            version = start._replace(tenants=number)
        else:
            version = start._replace(stations=number)
        self._versions.append(version._replace(gesture=gesture))
        self._rebuild()

    def visit(self, seed: int) -> None:
        """Go to another random floor, as it was left if it has been edited."""
        start = self._start(("visit",))
        seen = [version for version in self._versions if version.seed == seed]
        version = seen[-1] if seen and seen[-1].edits else start._replace(seed=seed, edits=())
        self._versions.append(version._replace(gesture=("visit",)))
        self._rebuild()

    def undo(self) -> None:
        """Take back the last step."""
        if len(self._versions) > 1:
            self._versions.pop()
        self._rebuild()

    def _start(self, gesture: tuple[str, ...]) -> Version:
        """Return the version from which a gesture starts, and drop what it has made so far."""
        if gesture and self._versions[-1].gesture == gesture:
            self._versions.pop()
        return self._versions[-1]

    def _rebuild(self) -> None:
        """Make the latest version's edits again, from its first floor."""
        version = self._versions[-1]
        self._unedited = self._site or random_scenario(
            version.seed, tenants=version.tenants, stations=version.stations, **self._dials
        )
        self.floor = self._unedited
        self.extent = extent_of(self._unedited)
        for edit in version.edits:
            self.floor = self._edited(edit)

    def _edited(self, edit: Edit) -> Scenario:
        if edit.action == "move":
            return edits.moved(self.floor, edit.key, *edit.at)
        if edit.action == "remove":
            return edits.removed(self.floor, edit.key)
        if edit.action == "add":
            return self._with_another(self.floor, edit.key)
        return self._recounted(edit.key, edit.number)

    def _recounted(self, kind: str, number: int) -> Scenario:
        """Add or remove things to reach a number. Those that were never touched go first."""
        floor = self.floor
        first_places = _places(self._unedited, kind)
        while len(_places(floor, kind)) < number:
            floor = self._with_another(floor, kind)
        while len(places := _places(floor, kind)) > number:
            untouched = [i for i, place in enumerate(places) if place in first_places]
            last = untouched[-1] if untouched else len(places) - 1
            floor = edits.removed(floor, f"{kind} {last}")
        return floor

    def _with_another(self, floor: Scenario, kind: str) -> Scenario:
        """Put a thing at the place, away from the walls, that is furthest from everything."""
        low, high = np.array(self.extent)
        middles = [((o.x + o.x2) / 2, (o.y + o.y2) / 2) for o in floor.obstacles]
        things = np.vstack([floor.tenant_xy, floor.station_xy, *middles])
        places = low + (high - low) * np.mgrid[2:9, 2:9].reshape(2, -1).T / 10
        clearance = np.linalg.norm(places[:, None] - things, axis=2).min(axis=1)
        x, y = places[clearance.argmax()].round(2).tolist()
        floor = edits.added(floor, kind, x, y, side=(high - low).max() / 10)
        return floor if self._site or kind == "obstacle" else self._blocked_by_lot(floor, kind)

    def _blocked_by_lot(self, floor: Scenario, kind: str) -> Scenario:
        """Give the newest tenant's or station's links the floor's chance of being blocked."""
        link_k = floor.link_k.copy()
        newest = link_k[-1] if kind == "tenant" else link_k[:, -1]
        lots = np.random.default_rng([self.seed, *link_k.shape]).random(len(newest))
        newest[lots < self._dials["blocked_share"]] = 0
        return floor.replace(link_k=link_k)


def _places(floor: Scenario, kind: str) -> list[list[float]]:
    return list(getattr(floor, f"{kind}_xy").tolist())
