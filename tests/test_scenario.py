import pickle
import subprocess
import sys

import numpy as np
import pytest
from oracles import line_floor

import alloclib as al


def test_cases_share_a_floor_and_block_nested_shares():
    one, two, three = (al.random_scenario(4, case) for case in ("I", "II", "III"))
    assert [floor.blocked.sum() for floor in (one, two, three)] == [0, 12, 24]
    assert three.blocked[two.blocked].all()
    np.testing.assert_array_equal(one.sir_db, three.sir_db)
    assert (three.k_factor[three.blocked] == 0).all()


def test_a_preset_can_adjust_each_floor_repeatably():
    def shadowed(floor, rng):
        return floor.replace(link_rx_dbm=rng.normal(floor.rx_dbm, 4))

    preset = al.Preset(adjust=shadowed)
    a, again, b = (
        al.random_scenario(seed, preset=preset).rx_dbm - al.random_scenario(seed).rx_dbm
        for seed in (1, 1, 2)
    )
    np.testing.assert_array_equal(a, again)
    assert 3 < a.std() < 5 and not np.allclose(a, b)
    with pytest.raises(ValueError, match="must return a Scenario; got None"):
        al.random_scenario(preset=al.Preset(adjust=lambda floor, rng: None))
    with pytest.raises(ValueError, match="adjust must be a function"):
        al.Preset(adjust="factory")


def test_a_ceiling_has_stations_anywhere_and_nothing_else_changes():
    walls, ceiling = (
        al.random_scenario(stations=400, layout=name) for name in ("walls", "ceiling")
    )
    cells, *_ = np.histogram2d(*ceiling.station_xy.T, 3, [(0, 100), (0, 50)])
    assert cells.sum() == 400 and cells.min() > 25
    np.testing.assert_array_equal(walls.tenant_xy, ceiling.tenant_xy)
    np.testing.assert_array_equal(walls.channels, ceiling.channels)
    rows = al.run_study(1, workers=1, methods="GS", cases="I", contexts="utility", layout="ceiling")
    floor = al.random_scenario((0, 0), layout="ceiling")
    assert rows["total"].tolist() == [al.allocate(floor, "GS", seed=(0, 0, 0)).total]
    with pytest.raises(ValueError, match="choose from walls, ceiling"):
        al.random_scenario(layout="roof")


@pytest.mark.parametrize(("metres", "product"), [(1, np.inf), (3000, 0)])
def test_the_geometric_mean_survives_where_the_product_does_not(metres, product):
    floor = line_floor([metres] * 300, [0], 300)
    shared = {"scenario": floor, "method": "", "context": "capacity"}
    result = al.Allocation(owners=range(300), **shared)
    assert result.fairness == product
    assert result.geometric_mean == pytest.approx(floor.single_mbps[0, 0])
    assert al.Allocation(owners=[-1, *range(299)], **shared).geometric_mean == 0


def test_floors_follow_the_papers_ranges():
    floors = [al.random_scenario(seed) for seed in range(300)]
    x, y = np.vstack([floor.station_xy for floor in floors]).T
    walls = [(x == 0).mean(), (x == 100).mean(), (y == 0).mean(), (y == 50).mean()]
    assert sum(walls) == pytest.approx(1)
    assert walls == pytest.approx([0.25] * 4, abs=0.03)
    assert max(floor.channels.sum() for floor in floors) == 20
    for field, low, high in [("channels", 1, 3), ("power_dbm", 15, 25), ("min_mbps", 0.1, 0.2)]:
        values = np.concatenate([getattr(floor, field) for floor in floors])
        assert (values.min(), values.max()) == pytest.approx((low, high), rel=0.01)


def test_floors_and_results_are_immutable_even_after_pickling():
    result = al.allocate(al.random_scenario(1))
    for copy in (result, pickle.loads(pickle.dumps(result))):
        floor = copy.scenario
        for array in (copy.owners, copy.counts, copy.floors, floor.sir_db, floor.channels):
            with pytest.raises(ValueError, match="read-only"):
                array[0] = 0
        with pytest.raises(AttributeError):
            floor.channels = None
        assert copy.total == result.total


def test_metrics():
    floor = line_floor([0, 1, 2], [5], 3, min_mbps=[1, 1, 30], max_mbps=[10, 100, 40])
    floor = floor.replace(connectivity=lambda _, tenants, counts: np.array([12, 10, 5])[tenants])
    result = al.Allocation(scenario=floor, method="", context="capacity", owners=[0, 1, 2])
    metrics = result.total, result.minimum, result.fairness, result.outages, result.overcapacity
    assert metrics == pytest.approx((27, 5, 600, 1, 2))
    assert result.utility == pytest.approx([1, 0.5, 0])


def test_remembered_capacities_equal_computed_ones():
    floor = al.random_scenario(2, "III")
    floor.prefetch()
    counts = np.random.default_rng(0).integers(0, floor.channels + 1, (300, 8))
    counts[::2, 2:] = 0
    expected = al.outage_capacity(floor.sir[3], floor.k_factor[3], counts=counts)
    np.testing.assert_array_equal(floor.capacity(3, counts), expected)


@pytest.mark.parametrize(
    ("corners", "blocked"),
    [
        ((4, -1, 6, 1), True),
        ((6, 1, 4, -1), True),
        ((5, -1, 5, 1), True),  # a wall
        ((-1, -1, 1, 1), True),  # the tenant is inside
        ((4, 0, 6, 1), False),  # along an edge
        ((10, -1, 12, 1), False),  # the station hangs on it
        ((11, -1, 12, 1), False),
        ((4, 1, 6, 2), False),
    ],
)
def test_obstacles_block_the_links_that_cross_them(corners, blocked):
    assert line_floor([0], [10], 1, obstacles=[("box", *corners)]).blocked[0, 0] == blocked


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"min_mbps": 30}, "T1: min_mbps.*below max_mbps; got 30"),
        ({"power_dbm": np.nan}, "power_dbm.*nan"),
        ({"channels": 1.5}, "channels.*whole.*1.5"),
        ({"channels": [1, 2]}, r"channels.*\(8,\)"),
        ({"epsilon": 2}, "epsilon.*below 1; got 2"),
        ({"link_k": -1}, "link_k.*-1"),
        ({"tenant_names": "aabbcc"}, "distinct"),
    ],
)
def test_bad_fields_are_named(changes, message):
    with pytest.raises(ValueError, match=message):
        al.random_scenario().replace(**changes)


@pytest.mark.parametrize(
    "arguments",
    [{"case": "IV"}, {"preset": "x"}, {"seed": -1}, {"tenants": 0}, {"blocked_share": 2}],
)
def test_bad_draws_are_named(arguments):
    ((name, value),) = arguments.items()
    with pytest.raises(ValueError, match=f"{name}.*{value}"):
        al.random_scenario(**arguments)


def test_importing_loads_no_solver_and_no_plotting():
    code = "import sys, alloclib; print({*sys.argv} & set(sys.modules))"
    heavy = ["matplotlib", "ortools", "pandas", "scipy"]
    assert subprocess.check_output([sys.executable, "-c", code, *heavy], text=True) == "set()\n"
