"""The claims of the chapter “Your own site”."""

import numpy as np

import alloclib as al
from alloclib.views.notebook import agrees


def out(floor, method="FECA"):
    return [floor.tenant_names[t] for t in np.flatnonzero(al.allocate(floor, method).in_outage)]


def weaker(chapter, db):
    readings = chapter.fixed.scenario.rx_dbm.copy()
    readings[:, 1] -= db
    return out(chapter.fixed.scenario.replace(link_rx_dbm=readings), "SERVE")


def test_the_survey_reveals_two_outages_and_serve_cures_one(chapter):
    assert (out(chapter.plan), out(chapter.site), out(chapter.site, "SERVE")) == (
        [],
        ["Welder", "Camera"],
        ["Camera"],
    )


def test_the_two_assumptions_nearly_cancel(chapter):
    site = chapter.site
    k = site.radio.k_factor
    agrees("26 27 14 10", k, k + 1, 10 * np.log10(k + 1), 10 ** (100 / 10) / 1e9)
    assert (site.link_rx_dbm > -50).sum() == 1
    assert not np.isnan(site.link_rx_dbm).any()
    assert len(out(site.replace(interference_dbm=-50))) == 4
    assert not out(site.replace(rx_power="scattered"))


def test_the_camera_depends_on_a_weak_link_to_gate(chapter):
    links = chapter.links
    assert [
        n
        for n, b in zip(
            chapter.site.station_names, chapter.site.blocked[chapter.camera], strict=True
        )
        if not b
    ] == ["Gate", "Stores"]
    assert links["survey, dBm"].idxmax() == "Gate"
    agrees("8", links.loc["Gate", "plan, dBm"] - links.loc["Gate", "survey, dBm"])


def test_the_camera_is_over_two_decibels_short(chapter):
    ratio = 2 ** ((most := chapter.site.capacity(chapter.camera, chapter.site.channels)) / 20) - 1
    agrees("13.3 0.59 1.7 2.3", most, ratio, 1 / ratio, -10 * np.log10(ratio))


def test_moving_office_along_the_wall_ends_the_outage(chapter):
    camera = chapter.camera
    along = {x: al.allocate(chapter.moved("Office", x, 48), "SERVE") for x in range(14, 91, 4)}
    assert all((r.outages == 0) == (x >= 70) for x, r in along.items())
    best = max(along[x].total for x in along if x >= 70)
    assert [x for x in along if x >= 70 and along[x].total > best - 1e-9] == [78, 82]
    assert along[70].counts[camera].tolist() == [0, 2, 0, 0, 0, 3, 0]
    assert along[70].values[2] < along[66].values[2] / 1.5
    assert along[82].counts[camera].tolist() == [0, 2, 0, 0, 0, 0, 0]
    assert along[66].scenario.blocked[camera, 1]


def test_the_fix_rests_on_an_unmeasured_link(chapter):
    fixed = chapter.fixed
    assert len(out(fixed.scenario, "SWAP")) == 1
    assert "Camera to Office" in al.explain(fixed)[0]
    assert not out(fixed.scenario)
    assert al.allocate(fixed.scenario, "MAXMIN").minimum < 1 / 3


def test_three_more_decibels_serve_everyone_at_a_price(chapter):
    site = chapter.site
    louder = al.allocate(site.replace(link_rx_dbm=site.link_rx_dbm + 3), "SERVE")
    assert louder.outages == 0
    assert (louder.counts[chapter.camera].sum(), len(louder.owners)) == (7, 17)
    agrees("3.1 3.8", louder.total, chapter.fixed.total)
    assert out(site.replace(power_dbm=site.power_dbm + 3), "SERVE") == ["Camera"]


def test_the_fix_survives_six_decibels_and_not_seven(chapter):
    assert not weaker(chapter, 6)
    assert weaker(chapter, 7)


def test_the_old_frequencies_cost_little_before_the_move(chapter):
    assert out(chapter.site.replace(frequency=chapter.old), "SERVE") == ["Camera"]
    agrees(
        "3.9 3.8",
        chapter.served.total,
        al.allocate(chapter.site.replace(frequency=chapter.old), "SERVE").total,
    )


def test_gate_undoes_the_fix_until_office_shares_with_dock(chapter):
    clashing = chapter.clashing
    camera = chapter.camera
    assert out(clashing.scenario, "SERVE") == ["Camera"]
    assert not chapter.final.outages
    assert "Camera (Gate interferes most" in al.explain(clashing)[0]
    noise = clashing.scenario.radio.interference_dbm
    agrees("−48 −57 −62", chapter.fixed.scenario.rx_dbm[camera, [1, 5]], noise)
    agrees(
        "6 3.7 3.8",
        clashing.scenario.link_interference_dbm[camera, 1] - noise,
        chapter.final.total,
        chapter.fixed.total,
    )
    assert chapter.site.rx_dbm[camera, 0] == -np.inf


def test_the_least_margins_are_under_two_decibels(chapter):
    final = chapter.final
    weakest = np.argsort(final.margin_db)[:2]
    assert [chapter.site.tenant_names[t] for t in weakest] == ["Welder", "Camera"]
    agrees("1.5 1.7", final.margin_db[weakest])
    balanced = al.allocate(final.scenario, "MAXMIN")
    agrees("3.2 30%", balanced.margin_db.min(), 1 - balanced.total / final.total)


def test_feca_serves_the_finished_hall_and_swap_drops_one(chapter):
    final = chapter.final
    balanced = al.allocate(final.scenario, "MAXMIN")
    assert not out(final.scenario)
    assert balanced.minimum < 1 / 3
    assert len(out(final.scenario, "SWAP")) == 1


def test_a_lower_k_undoes_the_margins(chapter):
    kept = [chapter.with_k(db) for db in (14.1, 13, 12, 11, 7)]
    assert [result.outages for result in kept] == [0, 0, 1, 3, 6]
    afresh = [out(chapter.with_k(db).scenario, "SERVE") for db in (11, 10)]
    assert list(map(len, afresh)) == [0, 1]
    assert kept[2].in_outage[chapter.camera]
    assert abs(kept[0].total - chapter.final.total) < 1e-9
