"""Colours. Each also comes with a number, a name or a shape, so none carries meaning alone."""

# Paul Tol's colour-blind-safe "light" scheme: black text reads on each, in either theme.
TENANTS = (
    "#77AADD", "#EE8866", "#44BB99", "#EEDD88", "#FFAABB", "#99DDFF", "#AAAA00", "#BBCC33",
)  # fmt: skip

# Paul Tol's "muted" and "vibrant" schemes, with purples, a gold and a brown in place of their reds,
# since red means an outage.
METHODS = {
    "R": "#BBBBBB",
    "SR1": "#DDAA33",
    "SR2": "#555555",
    "WS": "#44AA99",
    "ORR": "#117733",
    "GS": "#88CCEE",
    "MRM": "#0077BB",
    "MRGS": "#332288",
    "TTC": "#999933",
    "CA": "#EE7733",
    "FECA": "#8A4FD0",
    "SFECA": "#BFA0E6",
    "OPT": "#882255",
    "NASH": "#AA4499",
    "MAXMIN": "#A9743A",
    "SWAP": "#009988",
    "SERVE": "#33BBEE",
}
OTHER_METHOD = "#DDCC77"

# Dark enough for white letters, and so unlike the tenants'.
FREQUENCIES = (
    "#332288", "#117733", "#882255", "#0077BB", "#8A5A00", "#555555", "#AA4499", "#00756A",
)  # fmt: skip

# Each named colour in the light theme and in the dark one.
THEMED = {
    "ink": ("#1c2530", "#e6eaee"),
    "muted": ("#5b6672", "#a3adb8"),
    "faint": ("#aab3bd", "#5f6b7a"),
    "paper": ("#ffffff", "#14181e"),
    "floor": ("#f3f5f7", "#222832"),
    "solid": ("#d3d9df", "#434d5a"),
    "alarm": ("#c4260c", "#ff7b66"),
    "accent": ("#0066aa", "#6cb8f0"),
    "outage": ("#f6c3b8", "#66291f"),
    # Utility, from just above 0 to 1.
    "level0": ("#e9f0f6", "#1f2a36"),
    "level1": ("#d5e3ee", "#26374a"),
    "level2": ("#c1d6e6", "#2c455e"),
    "level3": ("#abc8de", "#335272"),
    "level4": ("#94b9d6", "#3a6086"),
    # The methods whose own colours vanish on a dark page.
    "SR2": (METHODS["SR2"], "#F0F0F0"),
    "ORR": (METHODS["ORR"], "#2FAE4F"),
    "MRGS": (METHODS["MRGS"], "#6F86D6"),
    "OPT": (METHODS["OPT"], "#C8508C"),
}
NAMED = {name: light for name, (light, _) in THEMED.items()}
LEVELS = tuple(name for name in THEMED if name.startswith("level"))


def level_colour(utility: float, outage: bool) -> str:
    """Return the shade for a tenant's lot."""
    return "outage" if outage else LEVELS[min(int(utility * len(LEVELS)), len(LEVELS) - 1)]


def tenant_colour(tenant: int) -> str:
    """Return a tenant's colour."""
    return TENANTS[tenant % len(TENANTS)]


def method_colour(method: str) -> str:
    """Return a method's colour, the same in every chart."""
    return METHODS.get(method, OTHER_METHOD)


def method_paint(method: str, otherwise: str) -> str:
    """Return a method's colour for a drawing: by name, if it must follow the theme."""
    if method not in METHODS:
        return otherwise
    return method if method in THEMED else METHODS[method]
