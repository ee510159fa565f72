"""Names of variables and parameters as a physicist would print them."""

import re
from collections.abc import Iterable
from typing import TypeVar

Label = TypeVar("Label", str, str | None)

_GREEK = re.split(
    " ",
    "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi rho sigma tau phi chi psi "
    "omega Gamma Delta Theta Lambda Xi Sigma Phi Psi Omega",
)


def math_name(name: str) -> str:
    """x0 as $x_0$ and D_psi as $D_\\psi$. A word such as `effort` stays as it is."""
    letter = f"[A-Za-z]|{'|'.join(_GREEK)}"
    if not (match := re.fullmatch(rf"({letter})(?:_?(\d+)|_({letter}))?(\^\d)?", name)):
        return name
    base, index = (
        f"\\{part}" if part in _GREEK else part for part in (match[1], match[2] or match[3])
    )
    return f"${base}{f'_{{{index}}}' if index else ''}{match[4] or ''}$"


def shown(label: Label) -> Label:
    """Matplotlib leaves a label that starts with an underscore out of a legend."""
    return f" {label}" if label and label.startswith("_") else label


def digits_for(values: Iterable[float], least: int) -> int:
    """The fewest significant digits that tell these values apart."""
    distinct = set(values)
    enough = (n for n in range(least, 17) if len({f"{v:.{n}g}" for v in distinct}) == len(distinct))
    return next(enough, 17)
