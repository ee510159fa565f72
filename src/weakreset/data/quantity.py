"""What a measure says of each quantity that it yields, so that it can be drawn and summed up."""

from enum import Enum
from typing import NamedTuple


class Form(Enum):
    CURVE = "a curve, or a single number"
    DENSITY = "a histogram, or the density that theory gives for it"
    POINTS = "one value for each row of some data"
    RUNS = "a line for each realisation"


class Quantity(NamedTuple):
    name: str  # in the table's column `quantity`
    label: str  # in which {} stands for the variable, as it does in `axis`
    axis: str | None = None  # the label of x. A single number has none, and is drawn by `along`
    symbol: str | None = None  # the name of x in a formula
    form: Form = Form.CURVE
    main: bool = False  # whether the default figure shows it
    compared: bool = False  # whether the summary compares the methods in it
    logarithmic: str = ""  # the axes that are: "x", "y" or "xy"
    shown: float = 1.0  # the share of the range of x that is drawn
    in_time: bool = False  # whether there is one curve for each time, in the column `param.t`
    bias: float = 0.0  # how far, relatively, a sound estimate may lie from a formula
    complement: str | None = None  # the label of 1 − y, if that is a chance too
    swept: bool = True  # False for a number that belongs to a whole sweep
    is_derived: bool = False  # from others, by a study's key `derived`


# What any measure yields if its study asks for an `optimum`.
OPTIMA = {
    "optimum": Quantity("optimum", "best value of the parameter", compared=True, swept=False),
    "optimum_value": Quantity("optimum_value", "value at the optimum", compared=True, swept=False),
}


def censored(in_time: bool = False) -> Quantity:
    """Every averaged measure yields this if runs can be absorbed."""
    share = Quantity("censored", "share of runs censored")
    return share._replace(axis="time", symbol="t") if in_time else share
