"""The claims of the chapter “Your own method”."""

import numpy as np
import pytest
from scipy.stats import sem

import alloclib as al
from alloclib.views.notebook import agrees


def shortfall(chapter, floor, context):
    return (
        al.allocate(floor, "OPT", context).total - al.allocate(floor, chapter.greedy, context).total
    )


def test_greedy_by_hand_reaches_the_optimum(chapter):
    example = al.running_example()
    market = al.Market(example, "capacity")
    rises = []
    for step in al.allocate(example, chapter.greedy, "capacity", record=True).steps:
        ((tenant, channel),) = step.pairs
        gains = market.gains(market.tenants)[:, channel]
        rises.append(gains[tenant])
        market.give(tenant, channel)
    agrees("15.5 27.6 8.2 19.3 4.5 3.5 4.5 2.2", rises, gains)
    agrees("75.1 75.1", market.values.sum(), al.allocate(example, "OPT", "capacity").total)


def test_greedy_beats_feca_on_one_floor(chapter):
    assert (
        al.allocate(chapter.floor, chapter.greedy).total > al.allocate(chapter.floor, "FECA").total
    )


def standings(chapter, capsys, method, **options):
    """Hold a contest, and read its table: each method's rank, total, outages, lead and doubt."""
    chapter.contest(method, **options)
    _, *lines, last = capsys.readouterr().out.splitlines()
    rows = {}
    for line in lines:
        rank, name, *numbers = line.removesuffix("← you").replace("±", "").split()
        rows[name] = [int(rank), *map(float, numbers)]
    return rows, int(last.split()[2])


def hall(number):
    floor = al.random_scenario((0, number), ("I", "II", "III")[number % 3], "published")
    return floor.replace(rules=al.Rules())


def test_greedy_is_far_behind_under_published(chapter, capsys):
    rows, worst = standings(chapter, capsys, chapter.greedy)
    assert (rows["greedy"][0], len(rows)) == (11, 14)
    assert abs(rows["GS"][3]) < rows["GS"][4]
    agrees("0.79 2.30 0.07", -rows["FECA"][3], rows["greedy"][2], rows["FECA"][2])
    assert -rows["FECA"][3] > 4 * rows["FECA"][4]
    result = al.allocate(hall(worst), chapter.greedy)
    assert result.outages >= 2
    assert not result.counts[result.in_outage].any()

    leads = [-shortfall(chapter, hall(number), "utility") for number in range(30)]
    assert rows["OPT"][3:] == pytest.approx([np.mean(leads), 2 * sem(leads)], abs=0.00051)
    assert worst == np.argmin(leads)


def test_greedy_is_level_under_printed(chapter, capsys):
    *_, lead, doubt = standings(chapter, capsys, chapter.greedy, preset="printed")[0]["FECA"]
    assert abs(lead) < doubt


def test_feeding_everyone_first_cuts_the_outages_and_hands_out_blocked_channels(chapter, capsys):
    rows, worst = standings(chapter, capsys, chapter.mine)
    agrees("5 0.17 0.28", rows["mine"][0], rows["mine"][2], -rows["FECA"][3])
    result = al.allocate(hall(worst), chapter.mine)
    assert (result.counts * result.scenario.blocked).sum(axis=1).max() >= 4


@pytest.mark.slow
def test_swap_can_be_beaten():
    def lead(floor):
        tries = [al.allocate(floor, "SWAP", seed=seed).total for seed in range(8)]
        return max(tries) - tries[0]

    leads = [lead(hall(number)) for number in range(100)]
    assert np.mean(leads) > 2 * sem(leads)


def test_greedy_is_optimal_when_rates_add(chapter):
    assert abs(shortfall(chapter, chapter.additive, "capacity")) < 1e-9


def test_it_is_not_optimal_in_the_utility_context(chapter):
    assert al.allocate(chapter.additive, chapter.greedy).minimum == 1
    others = (al.random_scenario(seed, "II") for seed in range(10))
    harder = [f.replace(connectivity=chapter.aggregated, max_mbps=200) for f in others]
    agrees("8", sum(shortfall(chapter, f, "utility") > 1e-6 for f in harder))
