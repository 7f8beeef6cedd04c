"""The claims of the chapter “Tuning the shortlists”."""

import numpy as np

import alloclib as al
from alloclib.study.summary import stored
from alloclib.views.notebook import agrees


def test_the_lists_of_the_running_example():
    example = al.running_example()
    for quota, lists, written in (
        (3, ["AAC", "BBC", "AAC"], "75.1"),
        (2, ["AAC", "BBC", "AAB"], "75.1"),
        (1, ["AAC", "BB", ""], "74.1"),
    ):
        quotas = {"tenant_quota": 3, "channel_quota": quota}
        run = al.allocate(example, "CA", "capacity", record=True, **quotas)
        pairs = next(step.pairs for step in run.steps if step.event == "bids")
        assert lists == ["".join(sorted("AABBC"[c] for k, c in pairs if k == t)) for t in range(3)]
        agrees(written, run.total)
    gs = al.allocate(example, "GS", "capacity", quota=3)
    assert (run.counts == gs.counts).all()
    ranked = np.argsort(-example.single_mbps).tolist()
    assert ranked == [[0, 2, 1], [1, 2, 0], [2, 0, 1]]
    agrees("2.9 2.4 2.2", example.single_mbps[:, 2])


def test_the_best_quotas_are_8_and_3(chapter):
    gain = chapter.gain
    assert set(chapter.total["scenarios"]) == {100}
    assert [gain[n].idxmax() for n in gain] == [(8, 3), (8, 3)]
    agrees("1.9 5.0", gain[6][8, 3], gain[12][8, 3])
    assert all(-32 < gain[n][8, 1] < -28 and gain[n][8, 6] < 0 for n in gain)
    for n in gain:
        assert gain[n].unstack().idxmax(axis=1).is_monotonic_increasing


def test_under_printed_there_is_far_less_to_gain(chapter):
    mild = stored("quotas-printed").set_index(["method", "tenants"]).sort_index()
    mild = 100 * mild["lead"] / (mild["mean"] - mild["lead"])
    assert all(mild[:, n].max() < chapter.gain[n][8, 3] / 2 for n in chapter.gain)


def test_tuned_quotas_leave_no_channel_over(chapter):
    twelve = chapter.twelve
    agrees("32", np.mean([f.channels.sum() for f in twelve]))
    agrees("6.9", np.mean([chapter.left_over(f) for f in twelve]))
    assert not any(chapter.left_over(f, tenant_quota=8, channel_quota=3) for f in twelve)


def test_a_rehearsal_beats_the_matching(chapter):
    assert set(stored("shortlists")["scenarios"]) == {200}
    harsh = chapter.share["published"]["CA"]
    agrees("91 69", harsh["rehearsal", 3], harsh["matching", 3])
    agrees("98.8 96.6", harsh["rehearsal", 8], harsh["paper", 0])


def test_the_auction_adds_to_its_rehearsal_only_with_long_lists(chapter):
    own_best = chapter.rivals["published"]["ORR, best of 8"]
    agrees("93.5", own_best)
    rehearsed = chapter.share["published"]["CA", "rehearsal"]
    assert rehearsed[3] < own_best < rehearsed[4] < own_best + 1 < rehearsed[6]
    assert rehearsed[4] < chapter.rivals["published"]["WS, best of 8"] < rehearsed[6]


def test_in_the_factory_ca_leads_by_about_one_point(chapter):
    factory = chapter.share["both +30 dB"]["CA"]
    agrees("95.6 98.0", factory["matching", 8], factory["rehearsal", 8])
    agrees("96.8", chapter.rivals["both +30 dB"]["WS, best of 8"])


def test_no_way_is_best_everywhere(chapter):
    assert chapter.of_eight.idxmax().nunique() > 1


def test_exercise_2_on_time(chapter):
    seconds = chapter.seconds
    assert all(seconds[n, 6, 2] < 0.9 * seconds[n, 6, 6] for n in (6, 12))
    assert seconds[12, 8, 3] > seconds[12, 6, 6]


def test_exercise_3_lists_one_channel_per_station(chapter):
    harsh = chapter.share["published"]["CA"]
    factory = chapter.share["both +30 dB"]["CA"]
    agrees("81 91", factory["matching", 4], factory["one per station", 4])
    agrees("90 96", harsh["one per station", 8], harsh["matching", 8])
