"""The claims of the chapter “Case II: a quarter blocked”."""

import numpy as np
from scipy.stats import binom

import alloclib as al
from alloclib.study.summary import stored
from alloclib.views.notebook import agrees

STUDY = stored("study").pivot_table("mean", ["preset", "context", "case", "method"], "metric")


def test_obstacles_part_the_two_raffles(chapter):
    raffles = chapter.raffles
    same, twin = raffles(0, 1)
    sr1, sr2 = raffles(0.25, 1)
    assert (same.owners == twin.owners).all()
    assert (same.owners == sr1.owners).all()
    agrees("3.86 3.07 3.98", same.total, sr1.total, sr2.total)
    assert [r.counts[r.scenario.blocked].sum() for r in (sr1, sr2)] == [5, 0]
    assert all(a.total < b.total for a, b in (raffles(0.25, d) for d in range(1, 9)))


def test_what_is_lost_follows_the_share_that_is_blocked(chapter):
    lost, blocked = chapter.ranked["lost"], chapter.ranked["blocked"]
    assert lost[["R", "SR1"]].between(0.9, 1).all()
    agrees("0.08 0.25 0.25", lost["SR2"], blocked[["R", "SR1"]])
    assert blocked[["SR2", "GS", "CA", "FECA"]].max() < 0.02
    careful = [name for name in lost.index if name.endswith("careful")]
    agrees("2% 8%", blocked[careful].agg(["min", "max"]))
    assert lost[careful].max() < lost[["R", "SR1"]].min() / 2
    ratios = lost[[name.removesuffix(", careful") for name in careful]].to_numpy() / lost[careful]
    assert ratios.between(2, 3).all()


def test_the_ranking(chapter):
    order = list(dict.fromkeys(name.removesuffix(", careful") for name in chapter.ranked.index))
    assert order[:4] == ["CA", "FECA", "ORR", "WS"]
    assert (set(order[4:7]), order[7:]) == ({"MRGS", "TTC", "MRM"}, ["GS", "SR2", "SR1", "R"])


def test_a_blocked_channel_adds_next_to_nothing():
    radio = al.PRESETS["published"].radio
    g = radio.sir(20 - radio.path_loss_db(30))
    agrees(
        "0.02 6.5 0.4",
        al.outage_capacity([g, g], [radio.k_factor, 0], counts=[[1, 0], [2, 0], [1, 1]]),
    )


def test_two_clear_channels_predict_an_outage(chapter):
    assert chapter.ranked["predicted"].min() > 0.97


def test_ttcs_outages_come_from_blocked_channels(chapter):
    outages = chapter.causes["outages"][:, "published"]
    agrees("1.59 1.57", outages["II"][["TTC", "GS"]])
    assert outages["I", "TTC"] < 0.06
    assert abs(outages["I", "GS"] - 1.57) < 0.06
    agrees("3.5 3.3", binom.cdf(1, [2, 3], 0.5) @ [2, 4], outages["III", "TTC"])


def test_blindfolded_methods_lose_their_lead(chapter):
    total = chapter.tried["total"]
    agrees("2.74 4.48 3.24 3.59", total[["SR2, blindfolded", "FECA", "FECA, blindfolded", "SR2"]])
    assert abs(total["SR1"] - total["SR2, blindfolded"]) < 0.01


def test_careful_pickers_still_take_blocked_channels(chapter):
    agrees("8% 4%", chapter.tried["blocked"][["WS, careful", "ORR, careful"]])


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
    causes = chapter.causes.loc["II"]
    printed = STUDY.xs(("printed", "utility", "II"))["total"]
    agrees("4.01 4.62 5.27 5.28 5.46 5.46", printed[["SR1", "SR2", "WS", "ORR", "CA", "FECA"]])
    assert printed["WS"] > 0.96 * printed["CA"]
    assert causes.loc["printed"]["predicted"].median() < 0.85
    assert causes["total"]["printed", "FECA, blindfolded"] < causes["total"]["printed", "SR2"]


def test_an_obstacle_changes_no_received_power():
    hidden, seen = (al.random_scenario(0, case, "published") for case in ("II", "I"))
    assert (hidden.rx_dbm == seen.rx_dbm).all()
