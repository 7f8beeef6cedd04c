"""The running example, in the letters that the chapters work it with."""

import alloclib as al

EXAMPLE = al.running_example()


def mbps(allocation):
    """Return the three tenants' rates under an allocation such as "AA BBC -"."""
    bundles = [[part.count(station) for station in "ABC"] for part in allocation.split()]
    return EXAMPLE.capacity([0, 1, 2], bundles)
