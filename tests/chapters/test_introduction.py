"""The claims of the chapter “Who gets which channel?”."""

import numpy as np

import alloclib as al
from alloclib.views.notebook import agrees


def test_under_ca_a_third_of_the_hall_is_red_and_under_feca_hardly_any(chapter):
    places = [(x, y) for x in range(0, 101, 5) for y in range(0, 51, 5)]
    moved = [chapter.hall.replace(tenant_xy=[xy, *chapter.hall.tenant_xy[1:]]) for xy in places]
    ca, feca = (np.array([al.allocate(f, m).in_outage[0] for f in moved]) for m in ("CA", "FECA"))
    hopeless = np.array([f.blocked[0].all() for f in moved])
    assert 0.3 < ca.mean() < 0.4, ca.mean()
    assert (feca & ~hopeless).mean() < 0.03, (feca.mean(), hopeless.mean())


def test_ws_clears_the_red_at_a_greater_cost_than_feca(chapter):
    hall = chapter.hall
    places = [(x, y) for x in range(0, 101, 5) for y in range(0, 51, 5)]
    moved = [hall.replace(tenant_xy=[xy, *hall.tenant_xy[1:]]) for xy in places]
    ws = np.array([al.allocate(f, "WS").in_outage[0] for f in moved])
    assert ws.mean() < 0.1
    assert al.allocate(hall, "WS").total < al.allocate(hall, "FECA").total


def test_feca_leads_its_rivals_by_1_to_6_per_cent(chapter):
    tuned, eight = (chapter.contest.xs(step, level="round") for step in ("tuned", "eight"))
    leads = tuned["FECA"] / eight.max(axis=1) - 1
    agrees("1% 1% 2% 6%", leads[:, "I"], leads[:, "III"])


def test_the_equations_do_not_give_the_tables(chapter):
    assert len(chapter.off) == 66
    assert chapter.near["printed"] < 10


def test_in_the_factory_ws_does_as_well_as_the_auctions(chapter):
    factory = chapter.factory
    assert abs(factory["WS"] - factory["CA"]) < 0.02
    assert factory["WS"] > factory["FECA"]
