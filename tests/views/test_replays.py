"""What each board says, against values worked out apart from the recorded steps."""

import html
import itertools
import re

import numpy as np
import pytest
from figures import HOSTILE, pages_of, rates_in, rates_of
from oracles import CONTEXTS, line_floor

import alloclib as al
from alloclib.allocators import ALLOCATORS

FLOOR = al.running_example()
HARSH = al.random_scenario(3, "III", "published")


def steps(method, floor=FLOOR, context="capacity", **options):
    return pages_of(al.replay(floor, method, context, **options))


def words(markup):
    return " ".join(html.unescape(re.sub("<.*?>|✓", " ", markup)).split())


def rows(page, table=0):
    found = re.findall("<table.*?</table>", page)[table]
    return [words(row) for row in re.findall("<tr.*?</tr>", found) if "<td" in row]


@pytest.mark.parametrize("context", CONTEXTS)
@pytest.mark.parametrize("method", al.METHODS)
def test_every_step_differs_from_the_last_and_the_end_is_the_allocation(method, context):
    for floor in (FLOOR, HARSH):
        pages = steps(method, floor, context)
        assert all(a != b for a, b in itertools.pairwise(pages))
        assert rates_in(pages[-1]) == rates_of(al.allocate(floor, method, context))
        assert all(
            ('class="board"' in page) == (method in (*al.METHODS[:12], "SWAP")) for page in pages
        )


@pytest.mark.parametrize("method", al.METHODS)
def test_odd_floors_replay(method):
    hopeless = line_floor([5, 9e4], [0], 3, link_rx_dbm=[[np.nan], [-np.inf]])
    crowded = al.random_scenario(0, tenants=40, stations=3)
    for floor in (line_floor([0], [0], 0), line_floor([5], [0, 9], [0, 1]), hopeless, crowded):
        assert rates_in(steps(method, floor)[-1]) == rates_of(
            al.allocate(floor, method, "capacity")
        )


def test_a_raffle_shows_the_odds():
    weights = 1 / np.hypot(*(FLOOR.tenant_xy - FLOOR.station_xy[0]).T)
    first, second, *_ = steps("SR1", quota=1)
    assert [row.split()[-1] for row in rows(first)] == [f"{w:.0%}" for w in weights / weights.sum()]
    assert sum(row.endswith("full") for row in rows(second)) == 1


def test_a_swap_shows_both_sides_and_the_replay_opens_there():
    figure = al.replay(FLOOR, "SWAP", "capacity", seed=3)
    page = pages_of(figure)[5]
    before, after = FLOOR.capacity([0, 2], [[[1, 0, 0], [1, 1, 1]], [[2, 0, 0], [0, 1, 1]]])
    assert page in figure.html()
    assert "T3 gives A1 to T1." in words(page)
    assert rows(page) == [
        f"3 B2 C1 {before[1]:.1f} {after[1]:.1f} −{before[1] - after[1]:.1f}",
        f"1 A1 A2 {before[0]:.1f} {after[0]:.1f} +{after[0] - before[0]:.1f}",
    ]


def test_a_turn_shows_why_and_what_there_is_to_gain():
    fourth = steps("WS")[3]
    assert "T3 is the worst off, with 2.2 Mbit/s" in words(fourth)
    assert rows(fourth) == ["1 15.5", "2 8.2", "3 2.2"]
    alone, with_a, with_b = FLOOR.capacity(2, [[0, 0, 1], [1, 0, 1], [0, 1, 1]])
    gains = [f"{with_a - alone:.1f}", f"{with_b - alone:.1f} blocked"]
    assert [row.partition(" ")[2] for row in rows(fourth, 1)] == gains
    assert rows(steps("MRM")[3]) == ["1 15.5 met", "2 8.2 met", "3 2.2 0.3"]
    assert [row.split()[-1] for row in rows(steps("ORR")[3])] == ["now", "waits", "turn"]
    assert "picks at random" in steps("WS", first_pick="random")[0]


def test_a_matching_holds_and_strikes_out_on_both_sides():
    pages = steps("GS", quota=2)
    chips = re.findall(r'class="chip (\w+)" style="--c:#\w+">(\w+)', pages[-2])
    struck = [name for state, name in chips if state == "struck"]
    assert struck == ["C1", "C1"]  # by T1, then by T2
    assert re.findall(r'class="who (\w+)"', pages[-2])[-3:] == ["struck", "struck", "held"]
    assert sorted(name for state, name in chips if state == "held") == list(FLOOR.channel_names)


def test_trading_draws_the_pointers_and_the_cycle():
    deal, cycle, *_ = steps("TTC")
    assert "T1 → T3 → T1" in cycle
    pointers = re.search("Pointers: (.*?)[.]", deal)[1].split(", ")
    assert sorted(pointers) == ["T1 at T3", "T2 at T2", "T3 at T1"]
    bold = r'class="arrow"><polyline[^>]*--accent'
    assert (len(re.findall(bold, deal)), len(re.findall(bold, cycle))) == (0, 2)


def test_an_auction_shows_shortlists_bids_and_what_lost():
    pages = steps("CA", tenant_quota=3)
    grid = [
        [text == "✓" for text in re.findall('"(?:filled|empty).*?>(.*?)<', row)]
        for row in pages[0].split("<tr")[2:5]
    ]
    assert grid == [[1, 1, 0, 0, 1], [0, 0, 1, 1, 1], [1, 1, 0, 0, 1]]
    values = FLOOR.capacity(0, [[2, 0, 1], [2, 0, 0], [1, 0, 1], [1, 0, 0], [0, 0, 1]])
    assert rows(pages[1], 1) == [f"1 {value:.1f}" for value in values]
    lost = next(page for page in pages if "T1 wins" in page)
    assert rows(lost) == ["1 43.1", "2 32.0", "3 0"]
    assert rows(lost, 1) == [f"1 2 {values[0]:.1f}"]  # C1 went to T2


def test_the_guarantee_strikes_out_bids_at_each_halving_and_the_replay_opens_there():
    figure = al.replay(FLOOR, "FECA", "capacity", floors=24)
    tries = [page for page in pages_of(figure) if ">bids left<" in page]
    subsets = (
        np.array(list(itertools.product((0, 1), repeat=5)))[1:]
        @ np.eye(3, dtype=int)[FLOOR.station_of]
    )
    for page, level in zip(tries, (24, 12, 6), strict=True):
        left = [f"{(FLOOR.capacity(t, subsets) >= level).sum()} of 31" for t in range(3)]
        assert re.findall(r">(\d+ of 31)<", page) == left
        assert ("is halved" in page) == (level > 6)
    assert tries[0] in figure.html()
    left = sum((FLOOR.capacity(t, subsets) >= 6).sum() for t in range(3))
    assert f"From the {left} bids left, the solver takes exactly one" in "".join(pages_of(figure))


def test_the_guarantee_is_marked_at_its_utility_before_anything_is_won():
    pages = steps("FECA", context="utility", floors=0.25)
    dots = [re.findall(r'<rect x="(\S+)"[^>]*--accent', p.split('class="bars"')[1]) for p in pages]
    assert next(filter(None, dots)) == dots[-1] != []


def test_your_own_method_gets_the_plain_replay_whatever_it_logs():
    def WS(market):
        market.log("draw")
        market.log("win", [(0, 0)], held="<b>")
        market.give(2, 4)
        ALLOCATORS["GS"](market)

    pages = steps(WS)
    assert "T3 takes C1. Its capacity goes from 0.00 to 2.23" in pages[2]
    assert 'class="board"' not in "".join(pages)
    assert rates_in(pages[-1]) == rates_of(al.allocate(FLOOR, WS))


@pytest.mark.parametrize("method", al.METHODS[:13])
def test_names_stay_text(method):
    pages = "".join(steps(method, HOSTILE, "utility"))
    assert "&lt;img src=x&gt;" in pages
    assert not re.search(r"<img|</script|\$", pages)
