"""Figures with controls, for pages that have no kernel."""

from alloclib.views.explorer.methods import explore
from alloclib.views.explorer.quantities import sweep

__all__ = ["explore", "sweep"]
