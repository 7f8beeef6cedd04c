"""The claims of the chapter “Utility”."""

import numpy as np

import alloclib as al
from alloclib.views.notebook import agrees


def test_the_two_contexts_choose_different_allocations(chapter):
    by_capacity = chapter.by_capacity
    by_utility = chapter.by_utility
    assert by_capacity.counts.tolist() == [[2, 0, 0], [0, 2, 1], [0, 0, 0]]
    assert by_utility.counts.tolist() == [[1, 0, 0], [0, 2, 0], [1, 0, 1]]
    agrees("75.1 48.5", by_capacity.total, by_utility.capacity_mbps.sum())
    agrees("2.00 2.26", by_capacity.utility.sum(), by_utility.total)
    agrees("0.88 1.00 0.38", by_utility.utility)


def test_our_utility_is_the_librarys(chapter):
    np.testing.assert_allclose(
        chapter.utility(chapter.by_utility.capacity_mbps), chapter.by_utility.utility
    )


def test_utility_is_a_half_at_the_geometric_mean():
    agrees("7.1 1.4", np.sqrt(2.5 * 20), np.sqrt(0.1 * 20))


def test_the_utility_of_t1_by_hand(chapter):
    agrees("15.5 2.63", chapter.by_utility.capacity_mbps[0], 3 * chapter.by_utility.utility[0])


def test_the_single_values_of_t3(chapter):
    agrees("0.6 0.0 2.2", chapter.floor.single_mbps[2])
    agrees("0.10 0.00 0.31", al.Market(chapter.floor).single_values[2, ::2])


def test_a_second_channel_adds_most_capacity_for_t1_and_most_utility_for_t3(chapter):
    utility = chapter.utility
    start = np.eye(3, dtype=int)
    before, after = (chapter.floor.capacity([0, 1, 2], start + a) for a in (0, [1, 0, 0]))
    agrees("15.5 8.2 2.2 43.1 13.7 5.5 27.6 5.5 3.3", before, after, after - before)
    agrees("0.88 0.57 0 1 0.82 0.38", utility(before), utility(after))
    agrees("0.12 0.25 0.38", utility(after) - utility(before))


def test_a_b_adds_little_for_t3(chapter):
    start = np.eye(3, dtype=int)
    before, after = (chapter.floor.capacity([0, 1, 2], start + a) for a in (0, [1, 0, 0]))
    agrees("3.5 1.3", chapter.floor.capacity(2, [0, 1, 1]) - [0, before[2]])


def test_the_rates_at_a_utility_of_a_third():
    agrees("0.77 3.56", [low * (20 / low) ** (1 / 3) for low in (0.15, 1.5)])
