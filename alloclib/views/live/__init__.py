"""A floor plan that recomputes as it is edited. It needs a running kernel."""

from alloclib.views.live.playground import Playground

__all__ = ["Playground"]
