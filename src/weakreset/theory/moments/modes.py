"""The modes of a linear system dm/dt = A m that its start excites, and that its outputs W m show.

Prices may grow for ever while their gap to wages settles. So an unstable mode makes a moment
infinite only if it is both. What remains of the system is Kalman's minimal realisation.
"""

import numpy as np
from scipy import linalg

from weakreset.data.grids import Array

_NEGLIGIBLE = 1e-10  # of a vector's length, or of the fastest rate
_DECAYING = 1e-6  # of the fastest rate. Rounding splits a double zero by less


def invariant_span(rows: Array, *matrices: Array) -> Array:
    """Orthonormal rows that span these, and all that the matrices make of them from the right."""
    basis = np.zeros((0, rows.shape[1]))
    waiting = [row / np.linalg.norm(row) for row in rows if row.any()]
    while waiting:
        row = waiting.pop(0)
        for _ in range(2):  # twice is enough for orthogonality
            row = row - basis @ row @ basis
        if (length := np.linalg.norm(row)) > _NEGLIGIBLE:
            basis = np.vstack([basis, row / length])
            waiting += [basis[-1] @ m / np.abs(m).max() for m in matrices if m.any()]
    return basis


def limit_of(outputs: Array, matrix: Array, start: Array) -> Array | None:
    """W m after a long time, or None if that is not seen to settle."""
    fastest = np.abs(np.linalg.eigvals(matrix)).max()
    shown = invariant_span(outputs, matrix)
    outputs, matrix, start = outputs @ shown.T, shown @ matrix @ shown.T, shown @ start
    excited = invariant_span(start[None], matrix.T)
    outputs, matrix, start = outputs @ excited.T, excited @ matrix @ excited.T, excited @ start
    if not len(start):
        return np.zeros(len(outputs))
    rates, left, right = linalg.eig(matrix, left=True)
    lasting = np.flatnonzero(rates.real >= -_DECAYING * fastest)
    if len(lasting) > 1 or np.any(np.abs(rates[lasting]) > _NEGLIGIBLE * fastest):
        return None
    left, right = left[:, lasting].real, right[:, lasting].real
    return outputs @ right @ (left.T @ start / (left * right).sum(axis=0))
