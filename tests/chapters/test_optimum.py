"""The claims of the chapter “The true optimum”."""

import numpy as np

import alloclib as al
from alloclib.views.notebook import agrees


def pile(letters):
    return np.array([letters.count(s) for s in "ABC"])


def splits(chapter, letters, parts):
    taken = np.array([pile(part) for part in parts.split()])
    own, rest = (chapter.floor.capacity(1, taken), chapter.floor.capacity(0, pile(letters) - taken))
    return np.column_stack([own, rest, own + rest])


def two(chapter, n):
    taken = np.array(list(np.ndindex(*(n + 1))))
    return (chapter.floor.capacity(1, taken) + chapter.floor.capacity(0, n - taken)).max()


def test_trying_every_allocation_would_take_centuries():
    assert 100 < 6**20 / 1e6 / (86400 * 365) < 200


def test_the_splits_of_a_pile_between_two_tenants(chapter):
    agrees(
        "0.0 44.0 44.0 0.9 19.7 20.6 8.2 43.1 51.3 4.3 0.7 5.0 13.7 15.5 29.2 17.2 0.0 17.2",
        splits(chapter, "AAB", "- A B AA AB AAB"),
    )
    agrees("22.7 4.2 27.9 14.4 43.0 29.5", splits(chapter, "ABB", "- A B AB BB ABB")[:, 2])


def test_the_last_table_by_hand(chapter):
    last = {
        m: (
            own := chapter.floor.capacity(2, m),
            rest := two(chapter, chapter.floor.channels - m),
            own + rest,
        )
        for m in np.ndindex(3, 3, 2)
    }
    top = sorted(last, key=lambda m: -last[m][2])[:5]
    assert top == [tuple(pile(part)) for part in ("-", "C", "B", "BC", "A")], top
    agrees(
        "0.0 75.1 75.1 2.2 70.6 72.8 0.0 61.1 61.1 3.5 51.3 54.8 0.6 53.9 54.5",
        [last[m] for m in top],
    )
    agrees("5.5 43.0 48.5", last[1, 0, 1])


def test_each_score_gives_t3_something_different(chapter):
    run = {m: al.allocate(chapter.floor, m, "capacity") for m in ("CA", *chapter.fair)}
    agrees("75.1 2.2", run["CA"].total, run["NASH"].values[2])
    agrees("6.6 30.3", run["MAXMIN"].minimum, run["MAXMIN"].total)


def test_the_bonus_must_exceed_the_price_of_serving_t3(chapter):
    run = {m: al.allocate(chapter.floor, m, "capacity") for m in ("CA", *chapter.fair)}
    agrees("20.3", run["OPT"].total - run["SERVE"].total)
    for bonus, method in (20.2, "OPT"), (20.4, "SERVE"):
        found = chapter.best_allocation(chapter.floor, lambda x, b=bonus: x + b * (x >= 2.5))
        assert (found == run[method].counts).all()


def test_serve_gives_up_the_hopeless_tenant_alone(chapter):
    feca, serve = (al.allocate(chapter.four, m, "capacity") for m in ("FECA", "SERVE"))
    assert (feca.outages, serve.outages, serve.counts[3].sum()) == (3, 1, 0)


def test_ca_is_within_4_per_cent_of_the_optimum(chapter):
    assert set(chapter.results["scenarios"]) == {200}
    ca = chapter.price["CA"].xs("utility", level="context")
    agrees("0.9 3.6", ca.min(), ca.max())
    assert (100 / (100 - ca.max()) - 1) < 0.04


def test_fairness_is_cheap_in_utility_and_dear_in_capacity(chapter):
    cheap, dear = (chapter.price.loc["published", c, "III"] for c in ("utility", "capacity"))
    outages = chapter.means.loc["outages", "published", "utility", "III"]
    agrees("0.6 0.06 0.15", outages[["OPT", "SERVE", "FECA"]])
    agrees("3.2 6.8 16 36", cheap[["SERVE", "FECA"]], dear[["SERVE", "MAXMIN"]])


def test_serve_can_have_a_lower_total_than_feca():
    hard = al.random_scenario(11, "III", "published")
    feca, serve = (al.allocate(hard, m) for m in ("FECA", "SERVE"))
    agrees("2.70 2 1.84 0", feca.total, feca.outages, serve.total, serve.outages)


def test_the_size_of_the_table():
    agrees("1.7 2.2", 6**8 / 1e6, 6**12 / 1e9)


def test_the_plain_version_gives_the_librarys_bundles(chapter):
    for method, score in chapter.scores.items():
        counts = chapter.best_allocation(chapter.floor, score)
        assert (counts == al.allocate(chapter.floor, method, "capacity").counts).all()
