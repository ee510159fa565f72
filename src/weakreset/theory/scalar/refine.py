"""Adaptive refinement for one-variable problems, until each result changes by less than `TARGET`.

This is hp-refinement. Each level raises the polynomial degree, moves any open end further out, and
splits the cells in which the solution is rough, as judged by its two highest Legendre coefficients.
The error of a result is estimated from its change between successive levels,

    error = |change| / (|value| + floor).

A result whose error stays above `ACCEPTABLE` is left out.
"""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from weakreset.data.grids import Array
from weakreset.errors import Unavailable
from weakreset.theory.scalar.basis import Basis
from weakreset.theory.scalar.generator import DiscreteGenerator
from weakreset.theory.scalar.process import Jump, ScalarProcess

TARGET = 1e-6  # the relative change at which an answer has converged
ACCEPTABLE = 1e-4  # the largest relative change at which an answer is still reported
# Levels beyond the first `_LEVELS` are tried only while an answer grows with an open domain.
_LEVELS, _WIDENING_LEVELS = 5, 10
_MAX_CELLS = 400
_MAX_STATES = 100_000
_LONGEST_JUMP = 3000  # in states. The cost of a solve grows with its square


class Answer(NamedTuple):
    """A result at one level of refinement."""

    value: Any
    floor: Any = 0.0  # below this size, its error is judged in absolute terms
    curve: bool = False  # if so, all points share one error: mean |change| over mean size
    origin: Any = 0.0  # it is added to the value, and has no part in its error


@dataclass
class Solved:
    """The best value of a result over all levels, and its estimated relative error."""

    value: Array  # NaN where it has not converged
    error: Array


Answers = dict[Hashable, Answer]


def converged(
    scalar: ScalarProcess,
    starts: list[Jump],
    roughness: Callable[[DiscreteGenerator], Array],
    answer: Callable[[DiscreteGenerator, int], Answers],
) -> tuple[dict[Hashable, Solved], DiscreteGenerator]:
    """Refine until the answers converge. Returns those that do, and the finest generator.

    `roughness(generator)` gives an error indicator for each cell, which decides where to split.
    `answer(generator, effort)` computes the results at one level. `effort` doubles with each level,
    up to 32, and scales the number of time steps. Each level also uses more nodes for each draw,
    and follows it further into its tails.
    """
    history: dict[Hashable, list[Answer]] = {}
    edges, is_open = _first_mesh(scalar), any(end.kind == "open" for end in scalar.ends)
    for level in range(_WIDENING_LEVELS if scalar.integer else _LEVELS + 2):
        try:
            finer = _adapted(scalar, _widened(scalar, edges, level), level, starts, roughness)
            with np.errstate(all="ignore"):
                answers = answer(finer, 2 ** min(level, _LEVELS))
        except Unavailable:
            if level < 2:
                raise
            break
        generator, edges = finer, finer.basis.edges
        solved = compared(history, answers)
        if all(np.all(one.error < TARGET) for one in solved.values()):
            break
        growing = (
            _is_growing(history[key]) for key in solved if np.any(solved[key].error > ACCEPTABLE)
        )
        if level + 1 >= _LEVELS and not (is_open and any(growing)):
            break
    return acceptable(solved), generator


def compared(history: dict[Hashable, list[Answer]], answers: Answers) -> dict[Hashable, Solved]:
    """Add the answers of a new level to the history, and return the best so far."""
    for key, found in answers.items():
        history.setdefault(key, []).append(found._replace(value=np.atleast_1d(found.value)))
    return {key: _best(steps) for key, steps in history.items()}


def acceptable(solved: dict[Hashable, Solved]) -> dict[Hashable, Solved]:
    """Those that have converged anywhere, with NaN where they have not."""
    kept = {key: one for key, one in solved.items() if np.any(one.error <= ACCEPTABLE)}
    return {
        k: Solved(np.where(s.error <= ACCEPTABLE, s.value, np.nan), s.error)
        for k, s in kept.items()
    }


def _best(steps: list[Answer]) -> Solved:
    """For each number, its value at the level that differs least from the levels on both sides."""
    values, (_, floor, curve, origin) = np.array([step.value for step in steps]), steps[-1]
    with np.errstate(all="ignore"):
        changes, sizes = np.abs(np.diff(values, axis=0)), np.abs(values[1:]) + floor + 1e-300
        if curve:
            changes, sizes = (a.mean(axis=1, keepdims=True) + 0 * a for a in (changes, sizes))
        errors = np.vstack([np.full(values.shape[1], np.inf), changes / sizes])
    errors[np.isnan(errors)] = np.inf
    errors[:-1] = np.maximum(errors[:-1], errors[1:])
    level, each = errors.argmin(axis=0), np.arange(values.shape[1])
    return Solved(origin + values[level, each], errors[level, each])


def _is_growing(steps: list[Answer]) -> bool:
    """Whether an answer grew at the last level, as it may while the domain is still too small."""
    earlier, later = (np.abs(step.value).max() for step in steps[-2:])
    return not steps[-1].curve and bool(later > earlier)


def density_roughness(generator: DiscreteGenerator, laws: Array) -> Array:
    """An error indicator for densities: roughly the probability in each cell's two top modes."""
    return _top_modes(generator, laws) * np.sqrt(np.diff(generator.basis.edges))


def function_roughness(generator: DiscreteGenerator, function: Array) -> Array:
    """An error indicator for a function: each cell's two top modes over the function's size.

    That size is the sum of its magnitudes in the cell and at the starts.
    """
    widths = np.diff(generator.basis.edges)
    size = np.abs(function[:: generator.basis.degree + 1]) / np.sqrt(widths)
    size += np.abs(generator.starts @ function).max() + 1e-300
    return (
        _top_modes(generator, function)
        / np.sqrt(np.maximum(widths, np.ptp(generator.scalar.region)))
        / size
    )


def _top_modes(generator: DiscreteGenerator, coefficients: Array) -> Array:
    cells = coefficients.reshape(-1, len(generator.basis.edges) - 1, generator.basis.degree + 1)
    return np.abs(cells[..., -2:]).sum(axis=2).max(axis=0)


def mesh_at(scalar: ScalarProcess, level: int) -> Array:
    """The edges of the cells at a level of refinement, before any is split."""
    return _widened(scalar, _first_mesh(scalar), level)


def _score(level: int) -> float:
    """How far a draw is followed into its tails, as a normal score."""
    return 7.0 + 2 * level


def _first_mesh(scalar: ScalarProcess) -> Array:
    low, high = np.clip(scalar.region, scalar.ends[0].position, scalar.ends[1].position)
    if scalar.integer:
        return np.array([math.floor(low + 0.5) - 0.5, math.ceil(high - 0.5) + 0.5])
    return np.linspace(low, high, 17)


def _widened(scalar: ScalarProcess, edges: Array, level: int) -> Array:
    """The mesh with each open end moved out, and an edge wherever the solution may be rough."""
    (low, high), width = scalar.region, np.ptp(scalar.region)
    if scalar.integer:
        lower, upper = (end.kind == "open" for end in scalar.ends)
        margin = math.ceil(width / 4 * 2 ** min(level, 2) + 8 * 3**level)
        low, high = scalar.usual_landings
        if high - low > 10 * width + _LONGEST_JUMP:
            raise Unavailable("one of its jumps leads too far from its usual states")
        first = math.floor(low) - margin - 0.5 if lower else scalar.ends[0].position
        last = math.ceil(high) + margin + 0.5 if upper else scalar.ends[1].position
        if last - first > _MAX_STATES:
            raise Unavailable(f"its master equation has over {_MAX_STATES} states")
        return np.arange(first, max(last, first + 1) + 0.5)
    beyond = width / 8 * 1.6 ** np.arange(24 + 7 * level)
    lowest, highest = scalar.landings(_score(level))
    usual = beyond[9 + 4 * level]
    below, above = (beyond[beyond <= max(usual, 4 * d)] for d in (low - lowest, highest - high))
    # An end that is not open may still lie beyond the region, as the zero of a noise may.
    first, last = (end.position for end in scalar.ends)
    outer = np.concatenate([low - below, high + above]).clip(first, last)
    edges = np.union1d(edges, outer[(outer < edges[0]) | (outer > edges[-1])])
    for x in (*scalar.wells, *scalar.features, *scalar.singular_points):
        nearest = np.abs(edges - x).argmin()
        if 0 < nearest < len(edges) - 1 and abs(edges[nearest] - x) < 1e-9 * width:
            edges[nearest] = x
        elif edges[0] + 1e-9 * width < x < edges[-1] - 1e-9 * width:
            edges = np.union1d(edges, [x])
    return edges


def _adapted(
    scalar: ScalarProcess,
    edges: Array,
    level: int,
    starts: list[Jump],
    roughness: Callable[[DiscreteGenerator], Array],
) -> DiscreteGenerator:
    """The generator at this level, after splitting rough cells in three until none is left.

    Splitting also stops at `_MAX_CELLS`. An integer variable has nothing to split.
    """
    if scalar.integer:
        return DiscreteGenerator(Basis(scalar, edges, 0, 36 * (level + 1), _score(level)), starts)
    while True:
        generator = DiscreteGenerator(
            Basis(scalar, edges, 5 + level, 36 + 6 * level, _score(level)), starts
        )
        with np.errstate(all="ignore"):
            rough = np.nan_to_num(roughness(generator))
        widths = np.diff(edges)
        rough[widths < 1e-10 * np.ptp(scalar.region)] = 0
        rough[list(generator.atoms)] = 0
        # A density may have a pole where the noise ends, and rounding limits how close we can get.
        _, kappa, slope = np.abs(scalar.coefficients(edges[None]))
        poles = np.where(kappa < 1e-12 * slope * np.abs(edges), np.abs(edges), 0)
        rough[widths < 1e-4 * np.maximum(poles[:-1], poles[1:])] = 0
        # The roughest go first, since one bad cell can spoil its neighbours.
        split = rough > max(TARGET * 10 / 3**level, rough.max() / 100)
        if not split.any() or len(widths) + 2 * split.sum() > _MAX_CELLS:
            return generator
        thirds = edges[:-1][split, None] + widths[split, None] * np.array([1, 2]) / 3
        edges = np.union1d(edges, thirds)
