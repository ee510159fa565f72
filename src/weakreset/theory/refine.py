"""Solves a line ever more finely, until each answer stops changing or is given up."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from weakreset.errors import Unavailable
from weakreset.study.plan import Array
from weakreset.theory.basis import Basis
from weakreset.theory.chain import Chain
from weakreset.theory.line import Jump, Line

TARGET = 1e-6  # the relative change at which an answer has converged
ACCEPTABLE = 1e-4  # and at which it is still given, if nothing finer can be tried
_LEVELS = 5
_MAX_CELLS = 400
_MAX_STATES = 50_000

Answers = dict[Hashable, tuple[Any, float]]  # each value, and a size below which it counts as zero


@dataclass
class Solved:
    value: Array
    error: float


def converged(
    line: Line,
    starts: list[Jump],
    roughness: Callable[[Chain], Array],
    answer: Callable[[Chain, int], Answers],
) -> dict[Hashable, Solved]:
    """The answers that converge. One that grows with the domain does not exist, and is infinite.

    Each level raises the degree and the nodes of each draw, widens an open domain, splits the cells
    in which `roughness` is too high, and doubles the effort that `answer` is told to make.
    """
    history: dict[Hashable, list[Solved]] = {}
    edges = _first_mesh(line)
    for level in range(_LEVELS):
        try:
            chain = _adapted(line, _widened(line, edges, level), level, starts, roughness)
        except Unavailable:
            if level < 2:
                raise
            break
        edges = chain.basis.edges
        with np.errstate(all="ignore"):
            for key, (value, floor) in answer(chain, 2**level).items():
                steps, value = history.setdefault(key, []), np.atleast_1d(value)
                change = np.abs(value - steps[-1].value).mean() if steps else math.inf
                error = change / (np.abs(value).mean() + floor + 1e-300)
                steps.append(Solved(value, float(np.nan_to_num(error, nan=math.inf))))
        if all(_best(steps).error < TARGET for steps in history.values()):
            break
    solved = {key: _best(steps) for key, steps in history.items()}
    for key, steps in history.items():
        sizes = np.array([np.abs(step.value).max() for step in steps[-3:]])
        if solved[key].error > ACCEPTABLE and np.all(sizes[1:] > 1.3 * sizes[:-1]):
            solved[key] = Solved(np.full_like(steps[0].value, math.inf), 0.0)
    return {key: found for key, found in solved.items() if found.error <= ACCEPTABLE}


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


def _best(steps: list[Solved]) -> Solved:
    return min(steps, key=lambda step: step.error)


def _first_mesh(line: Line) -> Array:
    low, high = np.clip(line.core, line.ends[0].position, line.ends[1].position)
    if line.integer:
        return np.array([math.floor(low + 0.5) - 0.5, math.ceil(high - 0.5) + 0.5])
    return np.linspace(low, high, 17)


def _widened(line: Line, edges: Array, level: int) -> Array:
    """The mesh with each open end moved out, and an edge on every singular point."""
    (low, high), width = line.core, np.ptp(line.core)
    lower, upper = (end.kind == "open" for end in line.ends)
    if line.integer:
        reach = math.ceil((width / 4 + 8) * 2**level)
        first = math.floor(low) - reach - 0.5 if lower else line.ends[0].position
        last = math.ceil(high) + reach + 0.5 if upper else line.ends[1].position
        if last - first > _MAX_STATES:
            raise Unavailable(f"its master equation has over {_MAX_STATES} states")
        return np.arange(first, max(last, first + 1) + 0.5)
    beyond = width / 8 * 1.6 ** np.arange(10 + 4 * level)
    outer = np.concatenate([low - beyond if lower else [], high + beyond if upper else []])
    edges = np.union1d(edges, outer[(outer < edges[0]) | (outer > edges[-1])])
    for x in line.singular_points():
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
