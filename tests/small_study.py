"""A study that takes moments, and a comparison of rows."""

import pandas as pd

SMALL = {"methods": ("R", "GS", "CA"), "cases": "II", "progress": False, "workers": 1}


def assert_same_rows(a, b):
    a, b = (frame.drop(columns="seconds").reset_index(drop=True) for frame in (a, b))
    pd.testing.assert_frame_equal(a, b, check_exact=True)
