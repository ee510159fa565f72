"""Settings of the `autocorrelation` measure, which samples so that each lag is a whole interval."""

import math
from fractions import Fraction

import numpy as np

from weakreset.data.grids import rounded_down, tidy
from weakreset.data.plan import Point
from weakreset.errors import WeakresetError, at
from weakreset.measures import sampling
from weakreset.measures.setup import Setup
from weakreset.model.sweeps import Sweep

_SAMPLES = 2e5  # of one run, beyond which lags are rounded to the samples instead


class Settings(sampling.OverWindow):
    lags: Sweep

    def plan(self, setup: Setup, point: Point) -> None:
        with at("lags"):
            lags = np.unique(setup.numbers(self.lags))
            if lags[0] < 0 or 2 * lags[-1] > self.window(setup, point):
                raise WeakresetError("must lie between 0 and half the 'duration'.")

        def spacing(setup: Setup, point: Point, duration: float) -> float:
            usual, finest = sampling.usual_spacing(point, duration), duration / _SAMPLES
            unit = _common_unit(lags[lags > 0]) if lags.any() else usual
            return (
                unit / math.ceil(unit / usual)
                if unit >= min(finest, usual)
                else min(usual, rounded_down(2 * finest))
            )

        sampling.sample_stationary_window(self, setup, point, spacing, fewest=4)
        point.stagger, steps = point.stagger or point.every, np.round(lags / point.every)
        point.extras["steps"] = np.unique(steps).astype(int).tolist()
        if not np.allclose(steps * point.every, lags, rtol=1e-9, atol=0):
            setup.note(f"the lags are rounded to multiples of 'every', which is {point.every:.3g}")

    def stated_places(self, point: Point) -> list[float]:
        return tidy(np.array(point.extras["steps"]) * point.every).tolist()

    def shortest_window(self, setup: Setup) -> float:
        return 10 * max(setup.numbers(self.lags))

    def numbers_per_sample(self, point: Point) -> int:
        return point.sites


def _common_unit(lags: np.ndarray) -> float:
    """The longest time of which all lags are multiples. It is tiny if they are incommensurate."""
    ratios = (Fraction(ratio).limit_denominator(10**6) for ratio in lags / lags[0])
    return float(Fraction(lags[0]) / math.lcm(*(ratio.denominator for ratio in ratios)))
