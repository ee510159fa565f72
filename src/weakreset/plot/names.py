"""Names of variables and parameters as a physicist would print them."""

import re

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
