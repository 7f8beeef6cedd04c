"""The claims of the chapter “Case II: a quarter blocked”."""

import numpy as np
from scipy.stats import binom

import alloclib as al
from alloclib.views.notebook import agrees


def test_obstacles_part_the_two_raffles(chapter):
    raffles = chapter.raffles
    same, twin = raffles(0, 1)
    sr1, sr2 = raffles(0.25, 1)
    assert (same.owners == twin.owners).all()
    assert (same.owners == sr1.owners).all()
    agrees("3.86 3.07 3.98", same.total, sr1.total, sr2.total)
    assert [r.counts[r.scenario.blocked].sum() for r in (sr1, sr2)] == [5, 0]
    assert all(a.total < b.total for a, b in (raffles(0.25, d) for d in range(1, 9)))


def test_only_the_methods_that_see_obstacles_keep_their_totals(chapter):
    here = chapter.here
    lost = chapter.change["lost since\nCase I"]
    seeing = ["SR2", "GS", "CA", "FECA"]
    assert lost[seeing].max() < 0.2
    assert lost.drop(seeing).min() > 0.5
    assert (here["total"][["WS", "ORR", "MRM"]] < here["total"]["SR2"]).all()
    assert [t["total"].rank(ascending=False)["GS"] for t in (chapter.clear, here)] == [7, 4]


def test_a_blocked_channel_adds_next_to_nothing():
    radio = al.PRESETS["published"].radio
    g = radio.sir(20 - radio.path_loss_db(30))
    agrees(
        "0.02 6.5 0.4",
        al.outage_capacity([g, g], [radio.k_factor, 0], counts=[[1, 0], [2, 0], [1, 1]]),
    )


def test_blocked_channels_predict_the_loss(chapter):
    eleven = chapter.eleven
    seeing = ["SR2", "GS", "CA", "FECA"]
    assert eleven["predicted"].min() > 0.97
    assert set(eleven.index[:4]) == set(seeing)
    assert eleven["blocked"][seeing].max() < 0.02
    agrees("0.25 0.25 0.25", eleven["blocked"][["R", "SR1", "TTC"]])


def test_ttcs_outages_come_from_blocked_channels(chapter):
    agrees("1.58 1.55", chapter.here["outages"][["TTC", "GS"]])
    assert chapter.clear["outages"]["TTC"] < 0.05
    assert abs(chapter.clear["outages"]["GS"] - 1.55) < 0.05
    agrees(
        "3.5 3.4",
        binom.cdf(1, [2, 3], 0.5) @ [2, 4],
        chapter.study.xs(("published", "utility", "III"))["outages"]["TTC"],
    )


def test_blindfolded_methods_lose_their_lead(chapter):
    total = chapter.tried["total"]
    agrees("2.74 4.48 3.24 3.59", total[["SR2, blindfolded", "FECA", "FECA, blindfolded", "SR2"]])
    assert abs(total["SR1"] - total["SR2, blindfolded"]) < 0.01


def test_careful_picks_hand_out_fewer_blocked_channels(chapter):
    total = chapter.tried["total"]
    blocked = chapter.tried["blocked"]
    agrees("17% 8% 16% 4%", blocked[["WS", "WS, careful", "ORR", "ORR, careful"]])
    agrees(
        "4.15 4.19 9% 2% 8%",
        total[["WS, careful", "ORR, careful"]],
        blocked[["MRGS", "MRGS, per station", "TTC, trading"]],
    )


def test_a_careful_tenant_takes_a_blocked_channel_only_when_it_must():
    forced = []
    for i in range(200):
        f = al.random_scenario((0, i), "II", "published")
        for name in "WS", "ORR":
            for step in al.allocate(f, name, first_pick="best", record=True).steps:
                for tenant, channel in step.pairs:
                    hidden = f.blocked[tenant, f.station_of]
                    if hidden[channel]:
                        forced.append(hidden[np.equal(step.owners, -1)].all())
    agrees("98%", np.mean(forced))


def test_under_printed_the_simple_methods_stay_close(chapter):
    causes = chapter.causes
    printed = chapter.study.xs(("printed", "utility", "II"))["total"]
    agrees("4.01 4.62 5.27 5.28 5.46 5.46", printed[["SR1", "SR2", "WS", "ORR", "CA", "FECA"]])
    assert printed["WS"] > 0.96 * printed["CA"]
    assert causes.loc["printed"]["predicted"].median() < 0.85
    assert causes["total"]["printed", "FECA, blindfolded"] < causes["total"]["printed", "SR2"]


def test_the_repaired_mrgs_and_ttc_beat_sr2(chapter):
    total = chapter.tried["total"]
    assert total["TTC, trading"] > total["SR2"]
    assert total["MRGS, per station"] > total["MRGS"] > total["SR2"]


def test_an_obstacle_changes_no_received_power():
    hidden, seen = (al.random_scenario(0, case, "published") for case in ("II", "I"))
    assert (hidden.rx_dbm == seen.rx_dbm).all()
