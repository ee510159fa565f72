"""Solves a line ever more finely, until each answer stops changing or is given up."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from weakreset.data.grids import Array
from weakreset.errors import Unavailable
from weakreset.theory.basis import Basis
from weakreset.theory.generator import DiscreteGenerator
from weakreset.theory.scalar import Jump, ScalarProcess

TARGET = 1e-6  # the relative change at which an answer has converged
ACCEPTABLE = 1e-4  # and at which it is still given, if nothing finer can be tried
_LEVELS, _WIDENING_LEVELS = 5, 10  # the further ones serve only an open end
_MAX_CELLS = 400
_MAX_STATES = 100_000


class Answer(NamedTuple):
    value: Any
    floor: Any = 0.0  # a size below which it counts as zero
    curve: bool = False  # if so, its points are judged together


@dataclass
class Solved:
    value: Array  # NaN where it has not converged
    error: Array


Answers = dict[Hashable, Answer]


def converged(
    scalar: ScalarProcess,
    starts: list[Jump],
    roughness: Callable[[DiscreteGenerator], Array],
    answer: Callable[[DiscreteGenerator, int], Answers],
) -> tuple[dict[Hashable, Solved], DiscreteGenerator]:
    """The answers that converge, and the finest chain.

    Each level raises the degree and the nodes of each draw, widens an open domain, splits the cells
    in which `roughness` is too high, and doubles the effort that `answer` is told to make.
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
        for key, found in answers.items():
            history.setdefault(key, []).append(found._replace(value=np.atleast_1d(found.value)))
        solved = {key: _best(steps) for key, steps in history.items()}
        if all(np.all(one.error < TARGET) for one in solved.values()):
            break
        growing = (
            _is_growing(history[key]) for key in solved if np.any(solved[key].error > ACCEPTABLE)
        )
        if level + 1 >= _LEVELS and not (is_open and any(growing)):
            break
    for one in solved.values():
        one.value = np.where(one.error <= ACCEPTABLE, one.value, np.nan)
    return {key: one for key, one in solved.items() if np.any(one.error <= ACCEPTABLE)}, generator


def _best(steps: list[Answer]) -> Solved:
    """For each number, the level that differs least from both of its neighbours."""
    values, (_, floor, curve) = np.array([step.value for step in steps]), steps[-1]
    with np.errstate(all="ignore"):
        changes, sizes = np.abs(np.diff(values, axis=0)), np.abs(values[1:]) + floor + 1e-300
        if curve:
            changes, sizes = (a.mean(axis=1, keepdims=True) + 0 * a for a in (changes, sizes))
        errors = np.vstack([np.full(values.shape[1], np.inf), changes / sizes])
    errors[np.isnan(errors)] = np.inf
    errors[:-1] = np.maximum(errors[:-1], errors[1:])
    level, each = errors.argmin(axis=0), np.arange(values.shape[1])
    return Solved(values[level, each], errors[level, each])


def _is_growing(steps: list[Answer]) -> bool:
    earlier, later = (np.abs(step.value).max() for step in steps[-2:])
    return not steps[-1].curve and bool(later > earlier)


def density_roughness(generator: DiscreteGenerator, laws: Array) -> Array:
    """The probability in the two highest modes of each cell."""
    return _top_modes(generator, laws) * np.sqrt(np.diff(generator.basis.edges))


def function_roughness(generator: DiscreteGenerator, function: Array) -> Array:
    """The two highest modes of each cell, against the function's size there and at the starts."""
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


def _first_mesh(scalar: ScalarProcess) -> Array:
    low, high = np.clip(scalar.region, scalar.ends[0].position, scalar.ends[1].position)
    if scalar.integer:
        return np.array([math.floor(low + 0.5) - 0.5, math.ceil(high - 0.5) + 0.5])
    return np.linspace(low, high, 17)


def _widened(scalar: ScalarProcess, edges: Array, level: int) -> Array:
    """The mesh with each open end moved out, and an edge wherever the solution may be rough."""
    (low, high), width = scalar.region, np.ptp(scalar.region)
    lower, upper = (end.kind == "open" for end in scalar.ends)
    if scalar.integer:
        reach = math.ceil(width / 4 * 2 ** min(level, 2) + 8 * 3**level)
        first = math.floor(low) - reach - 0.5 if lower else scalar.ends[0].position
        last = math.ceil(high) + reach + 0.5 if upper else scalar.ends[1].position
        if last - first > _MAX_STATES:
            raise Unavailable(f"its master equation has over {_MAX_STATES} states")
        return np.arange(first, max(last, first + 1) + 0.5)
    beyond = width / 8 * 1.6 ** np.arange(10 + 4 * level)
    outer = np.concatenate([low - beyond if lower else [], high + beyond if upper else []])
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
    if scalar.integer:
        return DiscreteGenerator(Basis(scalar, edges, 0, 36 * (level + 1)), starts)
    while True:
        generator = DiscreteGenerator(Basis(scalar, edges, 5 + level, 36 + 6 * level), starts)
        with np.errstate(all="ignore"):
            rough = np.nan_to_num(roughness(generator))
        widths = np.diff(edges)
        rough[widths < 1e-10 * np.ptp(scalar.region)] = 0
        # The roughest go first, since one bad cell can spoil its neighbours.
        split = rough > max(TARGET * 10 / 3**level, rough.max() / 100)
        if not split.any() or len(widths) + 2 * split.sum() > _MAX_CELLS:
            return generator
        thirds = edges[:-1][split, None] + widths[split, None] * np.array([1, 2]) / 3
        edges = np.union1d(edges, thirds)
