"""How a column of a series follows from the state: exactly, or by a random draw."""

import math

import numpy as np
import sympy
from scipy import special

from weakreset.data.grids import Array
from weakreset.errors import Unavailable, WeakresetError
from weakreset.model.algebra import derivative
from weakreset.model.draws import Draw
from weakreset.model.expressions import symbol
from weakreset.model.source import ArrayFunction
from weakreset.model.system import System, Values

_NOISES = ("normal", "lognormal", "poisson")
_SCAN = (
    np.sinh(np.linspace(-60, 60, 2400)) * 1e-13
)  # the states at which an inverse is first sought


class Observation:
    """Its `centre` and `variance` are those of the value, or for a lognormal of its logarithm."""

    def __init__(self, name: str, text: str, system: System) -> None:
        self.name, self._state = name, system.state
        draw = Draw.parse(symbol("#observed"), text, {**system.names, **system.observables})
        if draw.random and draw.name not in _NOISES:
            raise WeakresetError(f"draws from {draw.name}. Choose from: {', '.join(_NOISES)}.")
        self.noise = draw.name if draw.random else None
        self.centre, *others = draw.arguments
        if not self.centre.has(*system.state):
            raise WeakresetError(f"reads no variable. Write one, such as {system.state[0]}.")
        self.variance = self.centre if self.noise == "poisson" else sympy.Add(*others) ** 2
        self.gradient = [derivative(self.centre, x) for x in system.state]
        self.linearised = ArrayFunction([self.centre, self.variance, *self.gradient], system.state)

    def straightened(self, y: Array) -> Array:
        return np.log(y) if self.noise == "lognormal" else y

    def restored(self, z: Array) -> Array:
        return np.exp(z) if self.noise == "lognormal" else z

    def log_stretch(self, y: Array) -> Array:
        """What the log-density of the file's own value adds to that of the straightened one."""
        return -np.log(y) if self.noise == "lognormal" else 0 * y

    def log_density(self, z: Array, x: Array, values: Values) -> Array:
        """Of a straightened value z, if the one variable is x."""
        centre, variance, _ = self.linearised(x[None], values)
        if self.noise == "poisson":
            found = special.xlogy(z, centre) - centre - special.gammaln(z + 1)
        else:
            found = -((z - centre) ** 2 / variance + np.log(2 * math.pi * variance)) / 2
        return np.where(np.isnan(found), -np.inf, found)

    def cumulative(self, z: Array, x: Array, values: Values) -> Array:
        """The chance of a straightened value up to z."""
        centre, variance, _ = self.linearised(x[None], values)
        if self.noise == "poisson":
            return np.nan_to_num(special.pdtr(np.floor(z), np.maximum(centre, 0)))
        if self.noise:
            return np.nan_to_num(special.ndtr((z - centre) / np.sqrt(variance)))
        return 1.0 * (centre <= z + 1e-9 * np.abs(z))

    def inverse(self, z: Array, values: Values, is_positive: bool) -> Array:
        """The value of the one variable at which the centre is each z, or comes nearest to it."""
        if self.centre in self._state:
            return z
        x = _SCAN[_SCAN > 0] if is_positive else _SCAN
        centres = self.linearised(x[None], values)[0]
        x, centres = x[np.isfinite(centres)], centres[np.isfinite(centres)]
        order = 1 if len(x) and centres[-1] > centres[0] else -1
        if len(x) < 2 or np.any(order * np.diff(centres) < -1e-12 * np.abs(centres[1:])):
            raise Unavailable(f"'{self.name}' neither rises nor falls with the variable throughout")
        x, centres = x[::order], np.maximum.accumulate(centres[::order])
        after = np.searchsorted(centres, z).clip(1, len(x) - 1)
        low, high = np.sort([x[after - 1], x[after]], axis=0)
        found = np.interp(z, centres, x)
        for _ in range(4):  # Newton's method
            centre, _, slope = self.linearised(found[None], values)
            found = np.clip(found - np.nan_to_num((centre - z) / slope), low, high)
        return found
