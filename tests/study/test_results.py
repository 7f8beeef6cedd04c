import numpy as np
import pandas as pd
import pytest
from matplotlib.cbook import boxplot_stats
from scipy.stats import sem

import alloclib as al
from alloclib.study.diagnosis import diagnose
from alloclib.study.summary import FIRST_SCENARIOS, GROUP, beside_paper, stored, summarise
from studies.chapters import CAUSES_SCENARIOS, case_causes
from studies.experiments import EXPERIMENTS
from studies.trials import SCENARIOS, TRIALS, trial


@pytest.mark.parametrize("name", EXPERIMENTS)
@pytest.mark.slow
def test_stored_results_are_not_stale(name):
    experiment = EXPERIMENTS[name]
    runs = experiment.runs
    frames = [al.run_study(FIRST_SCENARIOS, workers=1, progress=False, **r.arguments) for r in runs]
    keys = [*runs[0].labels, *GROUP, "metric"]
    fresh, kept = (
        table.query("metric != 'seconds'").set_index(keys).sort_index()
        for table in (experiment.summary(frames), stored(name))
    )
    assert (kept["scenarios"] == experiment.scenarios).all()
    advice = f"stale: remove runs/{name}, then run python -m studies {name}"
    pd.testing.assert_series_equal(fresh["first"], kept["first"], rtol=2e-5, atol=0, obj=advice)


@pytest.mark.parametrize("name", TRIALS)
@pytest.mark.slow
def test_stored_trials_are_not_stale(name):
    kept, fresh = stored(name), trial(name, FIRST_SCENARIOS, workers=1)
    assert set(kept["scenarios"]) == {SCENARIOS}
    advice = f"stale: run python -m studies {name}"
    pd.testing.assert_series_equal(fresh["first"], kept["first"], rtol=2e-5, atol=0, obj=advice)


@pytest.mark.parametrize("case", ["I", "II", "III"])
@pytest.mark.parametrize("preset", al.PRESETS)
def test_stored_causes_are_not_stale(preset, case):
    kept = stored("causes").query("preset == @preset and case == @case")
    assert set(kept["scenarios"]) == {FIRST_SCENARIOS, CAUSES_SCENARIOS}
    pd.testing.assert_frame_equal(
        case_causes(preset, case, FIRST_SCENARIOS),
        kept[kept["scenarios"] == FIRST_SCENARIOS].reset_index(drop=True),
        rtol=2e-5,
        obj="stale: run python -m studies causes",
    )


def test_a_diagnosis_counts_what_it_says():
    def all_to_one(market, tenant):
        market.award((tenant, channel) for channel in market.free_channels)

    def preset(min_mbps):
        return al.Preset(adjust=lambda *_: al.running_example().replace(min_mbps=min_mbps))

    methods = {"T3": (all_to_one, {"tenant": 2})}  # T3 is blocked from B, which has 2 of 5 channels
    row = diagnose(methods, "I", 2, 0, preset(2.5)).loc["T3"]
    assert row["outages":].tolist() == [2, 2, 1, 0.4, 0, 5]
    row = diagnose(methods, "I", 2, 0, preset(19)).loc["T3"]
    assert (row["outages"], row["predicted"]) == (3, pytest.approx(2 / 3))


def test_a_summary_agrees_with_scipy_and_matplotlib():
    frame = al.run_study(60, methods=["R", "GS"], cases="I", contexts="capacity", workers=1)
    row = summarise(frame, "R").query("method == 'GS' and metric == 'fairness'").iloc[0]
    gs, r = (frame.loc[frame["method"] == m, "fairness"].to_numpy() for m in ("GS", "R"))
    (box,) = boxplot_stats(gs)
    expected = [box[key] for key in ("mean", "whislo", "q1", "med", "q3", "whishi")]
    expected += [sem(gs), np.mean(gs - r), sem(gs - r)]
    columns = ["mean", "low", "q1", "median", "q3", "high", "se", "lead", "lead_se"]
    assert row[columns].tolist() == pytest.approx(expected)


def test_every_number_of_the_paper_but_its_timings_has_ours_beside_it():
    table = beside_paper()
    assert len(table) == 462 - 66
    assert table[["paper", "printed", "published"]].notna().all(axis=None)
