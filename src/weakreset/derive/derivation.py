"""What `weakreset derive` prints, as text or as LaTeX."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import sympy

from weakreset.data.notes import counted, describe
from weakreset.derive.fixed_points import FixedPoint
from weakreset.derive.model import Model
from weakreset.errors import Unavailable, WeakresetError
from weakreset.model.process import Matrix, non_poisson
from weakreset.theory.expansions.linear_noise import LinearNoise
from weakreset.theory.expansions.next_order import NextOrder, too_many_variables

Equation = tuple[str, list[Any]]  # a left side, and the expressions that are all equal to it


def derivation(model: Model, *, latex: bool = False) -> str:
    """Sentences become comments in LaTeX, so that the output can be pasted into a paper."""
    lines = []
    for part in (*_motion(model), *_fixed_points(model)):
        if isinstance(part, str):
            lines += ["", f"% {part}" if latex else part]
        else:
            lines.append(_latex(*part) if latex else _text(*part))
    return "\n".join(lines[1:])


def _motion(model: Model) -> Iterator[str | Equation]:
    system, drift, noises = model._system, model.drift, {}
    try:
        process = model._process("diffusion")
        drift = model._shown(process.drift)  # which a `wait` clock changes
        noises = {f"dW_{k}": c for k, c in enumerate(process.columns, 1)}
        noises |= {f"dV_{k}": c for k, c in enumerate(process.common, 1)}
        own = " of each site" if system.dimensions else " of each copy" * system.has_copies
        shared = ", and dV shared by all copies" if process.common else ""
        yield f"The diffusion approximation (Ito), with independent unit noises dW{own}{shared}:"
    except WeakresetError as error:
        process = None
        yield f"{error} Its mean drift is:"
    amplitudes = {name: model._shown(column) for name, column in noises.items()}
    hopping = model._shown(Matrix([variable.hopping for variable in system.variables]))
    for i, x in enumerate(model.variables):
        terms = [(drift[i] + hopping[i] * sympy.Function("Delta")(x), "dt")]
        terms += [(column[i], name) for name, column in amplitudes.items() if column[i] != 0]
        yield f"d {x}", [_Differentials(*(sympy.Tuple(f, sympy.Symbol(d)) for f, d in terms))]
    if system.dimensions:
        yield "Delta is the lattice Laplacian. The matrices below are those of the uniform mode."
    yield "The Jacobian J of the drift" + (", and the noise covariance B:" if process else ":")
    yield "J", [model._shown(process.jacobian) if process else model.jacobian]
    if process:
        yield "B", [model.noise]
    if process and non_poisson(system):
        yield "What follows leaves out the part of the drift that is due to the timing of a wait."


def _fixed_points(model: Model) -> Iterator[str | Equation]:
    if model._system.forced:
        yield "The model depends on t, so it has no fixed point."
        return
    count = len(model.fixed_points)
    found = counted(count, "fixed point") if count else "no isolated fixed point"
    yield f"Found {found}" + (f", for {describe(model.parameters)}." if model.parameters else ".")
    for number, point in enumerate(model.fixed_points, 1):
        rates = ", ".join(f"{z:.4g}".replace("j", "i") for z in np.real_if_close(point.eigenvalues))
        yield f"Fixed point {number} is {_stability(point)}. J has the eigenvalues {rates}."
        for (name, value), expression in zip(point.values.items(), point.state, strict=True):
            yield name, [*([expression] if expression.free_symbols else []), _number(value)]
        for name, matrix in (("J", point.jacobian), ("B", point.noise)):
            if matrix is not None:
                numbers = matrix.subs(model.parameters).applyfunc(_number)
                yield name, [*([matrix] if matrix.free_symbols else []), numbers]
        if point.covariance is not None:
            yield "Its linear-noise covariance, from J Sigma + Sigma J^T + B = 0:"
            yield "Sigma", [Matrix(point.covariance).applyfunc(_number)]
            yield from _next_order(model, point)


def _next_order(model: Model, point: FixedPoint) -> Iterator[str | Equation]:
    there = model.updated(variables={name: {"start": x} for name, x in point.values.items()})
    try:
        if reason := too_many_variables(model._system) or non_poisson(model._system):
            raise Unavailable(reason)
        noise = LinearNoise(there._dynamics, there._process("diffusion"))
        expansion = NextOrder(noise, [])
    except Unavailable as error:
        yield f"It has no next order: {error.message}."
        return
    mode, scales = expansion.uniform, noise.scales
    variances = np.diag(mode.covariance)
    with np.errstate(all="ignore"):
        skewness = np.where(variances > 0, np.einsum("iii->i", mode.third) / variances**1.5, 0)
    yield (
        "At the next order the mean shifts by m, the covariance by Sigma_2, "
        "and the skewness is gamma:"
    )
    for name, values in (
        ("m", scales * expansion.shift),
        ("Sigma_2", np.outer(scales, scales) * mode.correction),
        ("gamma", skewness),
    ):
        yield name, [Matrix(values).applyfunc(_number)]


def _stability(point: FixedPoint) -> str:
    growth, size = point.eigenvalues.real.max(), np.abs(point.eigenvalues).max()
    if point.stable:
        return "stable"
    if abs(growth) <= 1e-9 * size:
        return "marginal"
    return "unstable" if growth > 0 else "unstable to patterns"


def _number(value: Any) -> sympy.Expr:
    value = sympy.N(value, chop=1e-14)
    if not (value.is_Number and value.is_finite):
        return value
    rounded = float(f"{float(value):.6g}")
    return sympy.Integer(rounded) if rounded.is_integer() else sympy.Float(rounded, 6)


class _Differentials(sympy.Basic):
    """A sum of (coefficient, differential) pairs, which prints in that order."""

    def _sympystr(self, printer: Any) -> str:
        return " + ".join(f"{printer.parenthesize(f, 45)} {d}" for f, d in self.args)

    def _latex(self, printer: Any) -> str:
        terms = (rf"{printer.parenthesize(f, 45)}\,{printer.doprint(d)}" for f, d in self.args)
        return " + ".join(terms)


def _text(left: str, sides: list[Any]) -> str:
    plain = (side.tolist() if isinstance(side, sympy.MatrixBase) else side for side in sides)
    written = (sympy.sstr(side, full_prec=False).replace("**", "^") for side in plain)
    return "    " + " = ".join([left.replace(" ", ""), *written])


def _latex(left: str, sides: list[Any]) -> str:
    name = " ".join(sympy.latex(sympy.Symbol(word)) for word in left.split())
    return rf"\[ {' = '.join([name, *map(sympy.latex, sides)])} \]"
