"""A Markov process as a sparse matrix, and the linear algebra that all such matrices share.

generator.py builds one for a single variable, and master_equation.py one for several counts.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property, lru_cache
from typing import Any, ClassVar, NamedTuple, TypeAlias

import numpy as np
from numpy.polynomial import Polynomial
from scipy import sparse
from scipy.sparse.linalg import splu

from weakreset.data.grids import Array
from weakreset.errors import Unavailable

Matrix: TypeAlias = sparse.csr_array
Solve = Callable[[Array], Array]


class Nodes(NamedTuple):
    """A quadrature rule for averages over the stationary law, and an observable to average."""

    values: Matrix  # takes a function to its values at the nodes
    weights: Array
    observable: Array  # as a function, minus its mean


class Generator(ABC):
    """Functions and densities (laws) are vectors, whose dot product is the function's mean.

    A run has three ways out: the lower threshold, the upper threshold, and absorption.
    """

    ORDERING: ClassVar[dict[str, Any]] = {}  # the options of the sparse factorisation

    matrix: Matrix  # Q, the generator for functions that are 0 beyond the exits
    exits: Array  # the rate of taking each way out, as three functions
    starts: Array  # the initial densities, one in each row
    starts_outside: Array  # for each of those, the chance of being out from the start, by each way
    one: Array
    time: float  # a short time scale of the model

    @abstractmethod
    def weighted_nodes(self, observable: Callable[[Array], Array]) -> Nodes: ...

    def solver(self, matrix: Matrix) -> Solve:
        try:
            return splu(sparse.csc_array(matrix), **self.ORDERING).solve
        except RuntimeError:
            raise Unavailable(
                "its equations are singular, since some runs are trapped for ever"
            ) from None

    def shifted(self, rate: float) -> Matrix:
        return rate * sparse.eye_array(len(self.one)) - self.matrix

    @cached_property
    def accumulated(self) -> Solve:
        """A solver of −Q F = f: F is the mean time integral of f until exit, from each start."""
        return self.solver(-self.matrix)

    @cached_property
    def stationary(self) -> Array:
        """The long-time density from the first start. With exits, it is quasi-stationary."""
        return self.slowest_mode(self.starts[0])

    @cached_property
    def _resolvent(self) -> Solve:
        """A solver for s − Qᵀ. The tiny shift s makes it invertible when Q has the eigenvalue 0."""
        # Beside the rates of a very fine cell, a shift may be rounded away. Any gives the same
        # mode.
        for shift in (1e-9, 1e-8, 1e-7):
            with suppress(Unavailable):
                return self.solver(self.shifted(shift / self.time).T)
        return self.solver(self.shifted(1e-6 / self.time).T)

    def slowest_mode(self, law: Array, resolvent: Solve | None = None) -> Array:
        """The slowest-decaying mode of Qᵀ that `law` contains, by inverse iteration."""
        change, resolvent = math.inf, resolvent or self._resolvent
        for _ in range(2000):
            previous, law = law, resolvent(law)
            law /= law @ self.one
            earlier, change = change, np.abs(law - previous).max() / np.abs(law).max()
            # On a fine mesh, rounding keeps the change from falling all the way.
            if change < 1e-11 or earlier <= change < 1e-5:
                return law
        raise Unavailable("the law does not settle")

    def evolve(
        self,
        law: Array,
        times: Array,
        effort: int,
        *,
        seen: Solve = np.array,
        matrix: Matrix | None = None,
    ) -> Array:
        """What is `seen` of the density exp(t Qᵀ) law, at each of the times along a new first axis.

        Each step applies an L-stable Padé approximant of order 7. There are at least 20 × `effort`
        steps in all. Another `matrix` may take the place of Q.
        """
        forward = (self.matrix if matrix is None else matrix).T
        identity = sparse.eye_array(len(law))

        @lru_cache(maxsize=4)
        def stepper(h: float) -> list[tuple[complex, Solve]]:
            return [(r, self.solver(h * forward - pole * identity)) for r, pole in _pade()]

        found: list[Array] = []
        for time, span in zip(times, np.diff(times, prepend=0.0), strict=True):
            # An interval that is most of the time so far gets several steps. In the first, they
            # damp the finest modes of a point start.
            fraction = max(span / times[-1], 0.2 * (span > 0.6 * time)) if span > 0 else 0
            steps = math.ceil(fraction * 20 * effort * (1 - 1e-6))
            for _ in range(steps):
                # Rounding the step lets equal intervals share one factorisation.
                terms = stepper(float(f"{span / steps:.9g}"))
                law = sum((2 * (r * solve(law)).real for r, solve in terms), np.zeros(law.shape))
            found.append(seen(law))
        return np.array(found)


@cache
def _pade() -> list[tuple[complex, complex]]:
    """The residues and poles of the (3, 4) Padé approximant of exp(z), one of each conjugate pair.

    For real z, exp(z) ≈ 2 Re Σ residue / (z − pole).
    """
    numerator, denominator = (
        Polynomial([math.comb(n, k) * math.factorial(7 - k) * sign**k for k in range(n + 1)])
        for n, sign in ((3, 1), (4, -1))
    )
    poles = map(complex, denominator.roots())
    return [(complex(numerator(z) / denominator.deriv()(z)), z) for z in poles if z.imag > 0]
