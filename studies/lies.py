"""The sets of rules under which T1 tries its lies. Can a tenant lie? defines their parts."""

from typing import TypeAlias

import alloclib as al
from studies.chapters import defined_in

Outcome: TypeAlias = tuple[float, float]

CHAPTER = defined_in("incentives")
lies, matched = CHAPTER["lies"], CHAPTER["matched"]
in_truth, with_payments = CHAPTER["in_truth"], CHAPTER["with_payments"]


def without_payments(floor: al.Scenario, told: al.Scenario, method: str) -> Outcome:
    """Return T1's value and the true total."""
    result = in_truth(floor, al.allocate(told, method, "capacity"))
    return result.values[0], result.total


def measured_gs(floor: al.Scenario, told: al.Scenario) -> Outcome:
    """Run GS with the channels' lists measured, and only the tenants' told."""
    market = al.Market(floor, "capacity")
    by_channels = market.rank(market.single_values.T)
    by_tenants = market.rank(al.Market(told, "capacity").single_values)
    held = al.deferred_acceptance(by_channels, by_tenants, 1, 4)
    market.award((t, c) for t, channels in enumerate(held) for c in channels)
    return market.values[0], market.values.sum()


def outcomes(floor: al.Scenario, told: al.Scenario) -> dict[str, Outcome]:
    """Return T1's payoff and the true total, under each set of rules."""
    return {
        "CA, no payments": without_payments(floor, told, "CA"),
        "fixed lists": with_payments(floor, told, matched(floor, 6, 6)),
        "lists from reports": with_payments(floor, floor, matched(told, 6, 6)),
        "tuned lists": with_payments(floor, floor, matched(told, 8, 3)),
        "GS": without_payments(floor, told, "GS"),
        "GS, measured": measured_gs(floor, told),
        "TTC": without_payments(floor, told, "TTC"),
    }
