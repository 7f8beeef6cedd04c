"""The claims of the chapter “Can a tenant lie?”."""

import numpy as np

import alloclib as al
from alloclib.study.summary import stored
from alloclib.views.notebook import agrees


def shaded(chapter, by):
    def claimed(_, tenants, counts):
        return chapter.floor.capacity(tenants, counts) / np.where(tenants == 0, by, 1)

    return al.allocate(chapter.floor.replace(connectivity=claimed), "CA", "capacity")


def test_exaggeration_wins_t3_every_channel(chapter):
    truth = chapter.results[0]
    by_factor = dict(zip(chapter.factors, chapter.results, strict=True))
    sizes = {factor: r.counts[2].sum() for factor, r in by_factor.items()}
    assert [sizes[f] for f in (1, 3, 7, 9, 13, 15)] == [0, 1, 1, 3, 3, 5]
    agrees("75.1 10.0 2.2", truth.total, by_factor[15].total, by_factor[3].values[2])


def test_the_table_of_payments(chapter):
    truth = chapter.results[0]
    due = np.array([chapter.payment(chapter.floor, truth, chapter.everything, t) for t in range(3)])
    agrees("3.4 5.0 0.0 39.6 27.0 0.0", due, truth.values - due)
    others = truth.total - truth.values
    agrees("32.0 43.1 75.1 35.5 48.1 75.1", others, others + due)


def test_with_payments_the_same_lies_lose(chapter):
    pays = chapter.pays
    agrees("4.5 75.1", pays[chapter.factors == 3], pays[-1])
    assert (chapter.gets - pays).max() < 1e-9


def test_t3_gets_c_on_its_list_and_pays_nothing(chapter):
    floor = chapter.floor
    values = al.Market(floor, "capacity").single_values.copy()
    agrees("2.9 2.2", values[::2, 4])
    outcomes = []
    for claim in values[2, 4], 3:
        values[2, 4] = claim
        lists = al.deferred_acceptance(np.argsort(-values.T), np.argsort(-values), 1, 3)
        sold = al.allocate(floor, "CA", "capacity", shortlists=lambda _, x=lists: x)
        outcomes += [sold.total, sold.values[2], chapter.payment(floor, sold, lists, 2)]
    agrees("74.1 0.0 0.0 72.8 2.2 0.0", outcomes)


def test_lies_pay_once_lists_come_from_reports(chapter):
    found = chapter.found
    assert set(stored("lies")["scenarios"]) == {200}
    assert found["pays"]["fixed lists"] == found["harms"]["lists from reports"] == 0
    agrees("65% 4%", found["pays"]["lists from reports"], found["harms"]["tuned lists"])
    assert max(chapter.tried) > chapter.honest


def test_lies_pay_against_gs_and_seldom_against_ttc(chapter):
    agrees("76% 0.5%", chapter.found["pays"][["GS", "TTC"]])


def test_exercise_1_shades_the_bids(chapter):
    truth = chapter.results[0]
    assert (shaded(chapter, 2).counts == truth.counts).all()
    assert not shaded(chapter, 20).counts[0].any()
    agrees("21.5 2.2", truth.values[0] / 2, truth.values[0] / 20)


def test_exercise_2_claims_a_higher_minimum(chapter):
    asks = [
        al.allocate(chapter.floor, "FECA", "capacity", floors=[2.5, 2.5, x])
        for x in (2.5, 6, 6.7, 30)
    ]
    agrees("3.5 6.6 3.5 7.9", [r.values[2] for r in asks])
    agrees("2 7.5", asks[-1].halvings.max(), 30 / 4)
    assert asks[-1].in_outage.tolist() == [True, False, False]
