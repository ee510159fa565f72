"""Settings of the `spectrum` measure, which samples finely enough to keep aliasing small."""

import math
from typing import Literal

import numpy as np
import sympy
from scipy.fft import next_fast_len

from weakreset.data.grids import rounded_down
from weakreset.data.plan import MAX_RECORD, Point
from weakreset.dynamics.scales import hopping_step
from weakreset.errors import WeakresetError, at
from weakreset.measures import sampling
from weakreset.measures.settings import BinSettings
from weakreset.measures.setup import Setup
from weakreset.measures.spectrum import grids
from weakreset.model.system import System, is_collective

_OVERSAMPLING = 10  # the Nyquist frequency over the highest one shown, for aliasing below 1%


class Settings(sampling.OverWindow):
    STAGGERED = False

    bins: BinSettings | None = None
    over: Literal["frequency", "wavenumber"] = "frequency"

    @property
    def in_space(self) -> bool:
        return self.over == "wavenumber"

    def observed(self, system: System) -> dict[str, sympy.Expr]:
        observed = super().observed(system)
        if self.in_space and (not system.dimensions or any(map(is_collective, observed.values()))):
            raise WeakresetError(
                "is a spectrum over wavenumber, which needs a field on a lattice. Use "
                "'over: frequency'."
            )
        return observed

    def plan(self, setup: Setup, point: Point) -> None:
        spacing = _spacing_in_space if self.in_space else _spacing_in_time
        sampling.sample_stationary_window(self, setup, point, spacing, fewest=8)

    def shortest_window(self, setup: Setup) -> float:
        """One that puts about four frequencies into the narrowest bin."""
        if self.in_space or not self.bins:
            return 0.0
        with at("bins"):
            low, high = setup.numbers([self.bins.first, self.bins.to])
            count = setup.system.size(self.bins.count, setup.values)
        is_log = self.bins.spacing == "log" and low > 0
        narrowest = low * ((high / low) ** (1 / count) - 1) if is_log else (high - low) / count
        return 8 * math.pi / narrowest if high > low else 0.0

    def suits_a_map(self) -> bool:
        return self.bins is not None

    def numbers_per_sample(self, point: Point) -> int:
        return 0 if self.in_space else point.sites

    def check_plan(self, setup: Setup, point: Point) -> None:
        x = grids.wavenumbers(point) if self.in_space else grids.frequencies(point)
        if not len(x) or any(not np.any((x >= a) & (x < b)) for a, b, _ in point.bins.values()):
            raise WeakresetError(
                "has no frequency or wavenumber to show. Widen the bins or the lattice."
            )
        nyquist = math.pi / point.every
        if not self.in_space and any(high > 1.01 * nyquist for _, high, _ in point.bins.values()):
            setup.note(f"the samples end at the frequency {nyquist:.3g}; for more, shorten 'every'")


def _spacing_in_space(setup: Setup, point: Point, duration: float) -> float:
    """A sampling interval that also resolves the decay of the shortest waves on the lattice."""
    usual = sampling.usual_spacing(point, duration)
    return rounded_down(min(usual, 5 * hopping_step(setup.dynamics)))


def _spacing_in_time(setup: Setup, point: Point, duration: float) -> float:
    """Sample well above the highest frequency that is shown, as far as memory allows."""
    usual = sampling.usual_spacing(point, duration)
    upper_edges = [high for _, high, _ in point.bins.values() if high > 0]
    max_numbers = MAX_RECORD / 2 / len(setup.observed) if upper_edges else 2**20
    if not upper_edges:
        point.extras[grids.TOP_FREQUENCY] = math.pi / usual * (1 + 1e-9)
    top = max(upper_edges, default=math.pi / usual)
    finest = min([math.pi / (_OVERSAMPLING * top), *(period / 16 for period in point.periods)])
    spacing = min(usual, rounded_down(max(finest, 2.5 * duration * point.sites / max_numbers)))
    if not sampling.may_keep_step(setup) or duration / spacing > max_numbers:
        return spacing
    # At a round spacing, the high harmonics of a periodic signal would alias exactly on to its low
    # ones. The factor just below 1 makes the spacing incommensurate with round periods.
    return duration / next_fast_len(math.ceil(duration / spacing)) * 0.99125968
