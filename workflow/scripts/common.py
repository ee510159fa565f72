"""What several of the paper's scripts share."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import sympy
from matplotlib.axes import Axes

from weakreset import Result
from weakreset.checks import Skip
from weakreset.style import CYCLE, GREEN

Results = Mapping[str, Result]
SDE = "fokker_planck"  # the diffusion approximation, solved
NEXT_ORDER = CYCLE[6]  # its colour


def arrow_at_reset(ax: Axes, path: pd.DataFrame, length: float) -> None:
    """Point from below at the largest drop in a path. `length` is in points."""
    if len(path) > 1:
        after = np.diff(path.y).argmin() + 1
        style = {"arrowstyle": "-|>", "color": GREEN, "linewidth": 1.4, "shrinkB": 3}
        tip = path.x.iloc[after], path.y.iloc[after]
        ax.annotate("", tip, (0, -length), textcoords="offset points", arrowprops=style)


def fitted_order(errors: pd.DataFrame) -> float:
    """The power of x that the errors follow, over the half of them with the smallest x."""
    small = errors.nsmallest(max(2, (len(errors) + 1) // 2), "x")
    return float(np.polyfit(np.log(small.x), np.log(small.y.abs()), 1)[0])


def rows_of(result: Result, method: str, quantity: str) -> pd.DataFrame:
    """The rows that have a value. A check that needs them is skipped if there are none."""
    if (rows := result.rows(method=method, quantity=quantity).dropna(subset="y")).empty:
        raise Skip(f"{result.name} has no {quantity} from {method}")
    return rows


def optional(results: Results, name: str) -> Result:
    """A study that only an extra figure needs, and that a configuration may lack."""
    if name not in results:
        raise Skip(f"there is no study '{name}'")
    return results[name]


def value_of(result: Result, method: str, quantity: str) -> float:
    return float(result.row(method=method, quantity=quantity).y)


def derived(result: Result, matrix: sympy.ImmutableMatrix, x: np.ndarray) -> np.ndarray:
    """The drift or the noise of a model of one variable, at the values x."""
    expression, (variable,) = matrix[0].subs(result.parameters), result.model.variables
    return np.array([float(expression.subs(variable, value)) for value in x])
