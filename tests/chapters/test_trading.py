"""The claims of the chapter “Trading: TTC”."""

import numpy as np
from by_hand import mbps

import alloclib as al
from alloclib.views.notebook import agrees


def test_the_single_values_and_the_gains_by_hand(chapter):
    agrees("15.5 0.7 2.9 0.9 8.2 2.4 0.6 0.0 2.2", chapter.floor.single_mbps)
    first = mbps("A B C")
    with_a = mbps("AA AB AC") - first
    with_b = mbps("AB BB BC") - first
    agrees("27.6 5.5 3.3 4.2 19.3 1.3 23.4 2.0", with_a, with_b, (with_a - with_b)[::2])


def test_the_first_trade_raises_the_total():
    first = mbps("A B C")
    agrees("3.8 25.9", mbps("C A B").sum(), first.sum())


def test_the_two_deals_and_their_outcomes(chapter):
    floor = chapter.floor
    worked = al.allocate(floor, "TTC", "capacity", seed=7, record=True)
    deals = [
        sorted((t, floor.channel_names[c][0]) for t, c in s.pairs)
        for s in worked.steps
        if s.event == "deal"
    ]
    assert deals == [[(0, "C"), (1, "A"), (2, "B")], [(1, "A"), (2, "B")]]
    totals = [mbps(a).sum() for a in ("AA BB C", "A BB AC", "AA B BC", "AB B AC")]
    agrees(
        "72.8 48.5 54.8 33.4 55 48.5",
        totals,
        np.average(totals, weights=[2, 2, 1, 1]),
        worked.total,
    )
    assert {al.allocate(floor, "TTC", "capacity", s).total for s in range(40)} == set(totals)


def test_a_popular_channel_goes_to_the_cycle_and_not_to_the_greatest_gain(chapter):
    deal, cycle, *_ = al.allocate(chapter.paper_sized, "TTC", record=True).steps
    place = [tenant for tenant, _ in deal.pairs].index(2)
    assert (deal.details["prefs"][:, 0] == place).sum() == 5
    assert dict(cycle.pairs)[3] == deal.pairs[place][1] == 0
    assert deal.pairs[deal.details["gains"][:, place].argmax()][0] != 3


def test_the_totals_with_and_without_trading(chapter):
    agrees("32 77 91 105", list(chapter.means.values()))


def test_the_plain_version_makes_the_librarys_deals_and_trades(chapter):
    for f in chapter.floors:
        ours, theirs = (al.allocate(f, m) for m in (chapter.top_trading_cycles, "TTC"))
        assert (ours.owners == theirs.owners).all()
