"""Solves a line ever more finely, until each answer stops changing or is given up."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from weakreset.errors import Unavailable
from weakreset.study.plan import Array
from weakreset.theory.basis import Basis
from weakreset.theory.chain import Chain
from weakreset.theory.line import Jump, Line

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
    line: Line,
    starts: list[Jump],
    roughness: Callable[[Chain], Array],
    answer: Callable[[Chain, int], Answers],
) -> tuple[dict[Hashable, Solved], Chain]:
    """The answers that converge, and the finest chain.

    Each level raises the degree and the nodes of each draw, widens an open domain, splits the cells
    in which `roughness` is too high, and doubles the effort that `answer` is told to make.
    """
    history: dict[Hashable, list[Answer]] = {}
    edges, is_open = _first_mesh(line), any(end.kind == "open" for end in line.ends)
    for level in range(_WIDENING_LEVELS if line.integer else _LEVELS + 2):
        try:
            finer = _adapted(line, _widened(line, edges, level), level, starts, roughness)
            with np.errstate(all="ignore"):
                answers = answer(finer, 2 ** min(level, _LEVELS))
        except Unavailable:
            if level < 2:
                raise
            break
        chain, edges = finer, finer.basis.edges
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
    return {key: one for key, one in solved.items() if np.any(one.error <= ACCEPTABLE)}, chain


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


def density_roughness(chain: Chain, laws: Array) -> Array:
    """The probability in the two highest modes of each cell."""
    return _top_modes(chain, laws) * np.sqrt(np.diff(chain.basis.edges))


def function_roughness(chain: Chain, function: Array) -> Array:
    """The two highest modes of each cell, against the function's size there and at the starts."""
    widths = np.diff(chain.basis.edges)
    size = np.abs(function[:: chain.basis.degree + 1]) / np.sqrt(widths)
    size += np.abs(chain.starts @ function).max() + 1e-300
    return _top_modes(chain, function) / np.sqrt(np.maximum(widths, np.ptp(chain.line.core))) / size


def _top_modes(chain: Chain, coefficients: Array) -> Array:
    cells = coefficients.reshape(-1, len(chain.basis.edges) - 1, chain.basis.degree + 1)
    return np.abs(cells[..., -2:]).sum(axis=2).max(axis=0)


def _first_mesh(line: Line) -> Array:
    low, high = np.clip(line.core, line.ends[0].position, line.ends[1].position)
    if line.integer:
        return np.array([math.floor(low + 0.5) - 0.5, math.ceil(high - 0.5) + 0.5])
    return np.linspace(low, high, 17)


def _widened(line: Line, edges: Array, level: int) -> Array:
    """The mesh with each open end moved out, and an edge wherever the solution may be rough."""
    (low, high), width = line.core, np.ptp(line.core)
    lower, upper = (end.kind == "open" for end in line.ends)
    if line.integer:
        reach = math.ceil(width / 4 * 2 ** min(level, 2) + 8 * 3**level)
        first = math.floor(low) - reach - 0.5 if lower else line.ends[0].position
        last = math.ceil(high) + reach + 0.5 if upper else line.ends[1].position
        if last - first > _MAX_STATES:
            raise Unavailable(f"its master equation has over {_MAX_STATES} states")
        return np.arange(first, max(last, first + 1) + 0.5)
    beyond = width / 8 * 1.6 ** np.arange(10 + 4 * level)
    outer = np.concatenate([low - beyond if lower else [], high + beyond if upper else []])
    edges = np.union1d(edges, outer[(outer < edges[0]) | (outer > edges[-1])])
    for x in (*line.wells, *line.features, *line.singular_points):
        nearest = np.abs(edges - x).argmin()
        if 0 < nearest < len(edges) - 1 and abs(edges[nearest] - x) < 1e-9 * width:
            edges[nearest] = x
        elif edges[0] + 1e-9 * width < x < edges[-1] - 1e-9 * width:
            edges = np.union1d(edges, [x])
    return edges


def _adapted(
    line: Line, edges: Array, level: int, starts: list[Jump], roughness: Callable[[Chain], Array]
) -> Chain:
    if line.integer:
        return Chain(Basis(line, edges, 0, 36 * (level + 1)), starts)
    while True:
        chain = Chain(Basis(line, edges, 5 + level, 36 + 6 * level), starts)
        with np.errstate(all="ignore"):
            rough = np.nan_to_num(roughness(chain))
        widths = np.diff(edges)
        rough[widths < 1e-10 * np.ptp(line.core)] = 0
        # The roughest go first, since one bad cell can spoil its neighbours.
        split = rough > max(TARGET * 10 / 3**level, rough.max() / 100)
        if not split.any() or len(widths) + 2 * split.sum() > _MAX_CELLS:
            return chain
        thirds = edges[:-1][split, None] + widths[split, None] * np.array([1, 2]) / 3
        edges = np.union1d(edges, thirds)
