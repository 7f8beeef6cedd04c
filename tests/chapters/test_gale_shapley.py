"""The claims of the chapter “Matching: GS, MRM, MRGS”."""

import re

import numpy as np
from by_hand import mbps

import alloclib as al
from alloclib.views.notebook import agrees


def test_the_single_values(chapter):
    agrees("15.5 0.7 2.9 0.9 8.2 2.4 0.6 0.0 2.2", chapter.floor.single_mbps)


def test_each_methods_allocation_by_hand(chapter):
    for name, options, allocation, total in (
        ("GS", {}, "AAC BB -", "74.1"),
        ("GS", {"quota": 2}, "AA BB C", "72.8"),
        ("GS", {"quota": 1}, "A B C", "25.9"),
        ("MRM", {}, "A BB AC", "48.5"),
        ("MRGS", {}, "AA BB C", "72.8"),
    ):
        result = al.allocate(chapter.floor, name, "capacity", **options)
        np.testing.assert_allclose(result.values, mbps(allocation))
        agrees(total, result.total)


def test_mrm_stops_when_t3_has_its_minimum(chapter):
    agrees("0 19.3 −1.1", mbps("A BB AC") - mbps("A B ABC"))
    agrees("3.3", mbps("A B AC")[2] - mbps("A B C")[2])
    agrees("2.5 0.3 5.5", chapter.floor.min_mbps[2], 2.5 - mbps("A B C")[2], mbps("A B AC")[2])


def test_gs_gives_c_to_the_tenant_that_gains_less():
    agrees("3.5 4.5", (mbps("AAC BBC -") - mbps("AA BB -"))[:2])


def test_no_channel_ever_proposes_to_the_fifth_tenant(chapter):
    gs = al.allocate(chapter.paper_sized, "GS", record=True)
    assert not any(tenant == 4 for step in gs.steps for tenant, _ in step.pairs)
    assert sum(4 in prefs[1:3] for prefs in gs.steps[0].details["channel_prefs"]) >= 8
    assert (gs.capacity_mbps[:2] > 3 * chapter.paper_sized.max_mbps[:2]).all()


def test_mrm_leaves_the_least_of_the_floor_red(chapter):
    red = [
        int(
            re.search(
                r"(\d+)% of places",
                al.explore(chapter.floor, [m], context="capacity", drag="T3").html(),
            )[1]
        )
        for m in ("GS", "MRGS", "MRM")
    ]
    agrees("26% 19% 1%", np.divide(red, 100))


def test_the_plain_versions_give_the_librarys_bundles(chapter):
    for name, method in chapter.plain.items():
        for f in chapter.floor, *chapter.floors:
            ours, theirs = (al.allocate(f, m, "capacity") for m in (method, name))
            assert (ours.counts == theirs.counts).all()
