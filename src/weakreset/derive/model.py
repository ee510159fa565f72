"""A model, and what the Kramers–Moyal step derives from it, as SymPy objects."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import sympy
from scipy import linalg

from weakreset.derive.fixed_points import FixedPoint, tidied, zeros_of
from weakreset.dynamics.deterministic import Dynamics, coefficients, laplacians_of
from weakreset.errors import Unavailable, WeakresetError
from weakreset.model.algebra import expanded
from weakreset.model.document import Document
from weakreset.model.expressions import parse
from weakreset.model.process import PROCESSES, Matrix, Process, Ratio, Root
from weakreset.model.runtime import Array
from weakreset.model.scope import COPIES
from weakreset.model.system import System, model_document
from weakreset.study.definition import Definition, with_model

Source = str | PathLike[str] | Mapping[str, Any]


def load_model(source: Source) -> "Model":
    """The model with a bundled name, in a model or study file, or written out as a dict."""
    if isinstance(source, Mapping):
        return Model(System(Document.of(source)))
    document = model_document(str(source), Path())
    if isinstance(document.data, dict) and "measure" in document.data:
        return Model(Definition(with_model(document, Path(source).parent), "study").system)
    return Model(System(document))


class Model:
    """Get one from `load_model`. Its symbols are plain ones, so `.subs("s", 0.1)` works."""

    def __init__(self, system: System) -> None:
        self._system = system
        with system.document.blame():
            self._dynamics = Dynamics(system, system.values())

    def __repr__(self) -> str:
        events = ", ".join(event.name for event in self._system.events) or "none"
        return f"<Model of {', '.join(map(str, self.variables))}; events: {events}>"

    def updated(self, **keys: Any) -> "Model":
        """A copy with these keys of a model file merged in, such as `parameters={"s": 0.2}`."""
        return Model(System(self._system.document.updated(Document.of(keys))))

    @property
    def variables(self) -> tuple[sympy.Symbol, ...]:
        return tuple(sympy.Symbol(x.name) for x in self._system.state)

    @property
    def parameters(self) -> dict[str, float]:
        return {name: self._dynamics.values[name] for name in self._system.constants}

    @property
    def start(self) -> dict[str, float]:
        """The value from which each variable starts, or its mean if that is drawn."""
        with self._system.document.blame():
            return dict(
                zip(self._system.schema.variables, self._dynamics.start.tolist(), strict=True)
            )

    @property
    def drift(self) -> Matrix:
        """The drift with each event replaced by its mean effect, for one copy or site."""
        return self._shown(self._process("mean_drift").drift)

    @property
    def noise(self) -> Matrix:
        """The covariance per unit time, B, of the noise in the diffusion approximation (Itô)."""
        return self._shown(self._process("diffusion").covariance)

    @property
    def jacobian(self) -> Matrix:
        return self._shown(self._process("mean_drift").jacobian)

    @cached_property
    def fixed_points(self) -> list[FixedPoint]:
        """The isolated zeros of the drift that were found. A model that depends on t has none."""
        self._process("mean_drift")
        with self._system.document.blame():
            zeros = [] if self._system.forced else zeros_of(self._dynamics)
        return [self._fixed_point(x, expressions) for x, expressions in zeros]

    def _process(self, name: str) -> Process:
        try:
            return PROCESSES[name](self._system)
        except Unavailable as error:
            wanted = "diffusion approximation" if name == "diffusion" else "mean drift"
            raise WeakresetError(f"The model has no {wanted}: {error.message}.") from None

    def _shown(self, matrix: Matrix) -> Matrix:
        """A matrix as a person would write it, without the guards that simulation needs."""
        copies = parse(self._system.schema.copies or "1", self._system.constants)
        matrix = matrix.replace(Root, sympy.sqrt).replace(Ratio, lambda x, y: x / y)
        matrix = matrix.xreplace({COPIES: copies}).applyfunc(lambda e: tidied(expanded(e)))
        return matrix.xreplace({x: sympy.Symbol(x.name) for x in matrix.atoms(sympy.Symbol)})

    def _fixed_point(self, x: Array, expressions: list[sympy.Expr]) -> FixedPoint:
        dynamics, system = self._dynamics, self._system
        there = dict(zip(system.state, expressions, strict=True))
        if all(isinstance(expression, sympy.Float) for expression in expressions):
            there |= {p: sympy.Float(dynamics.values[p.name], 8) for p in system.parameters}
        stable = dynamics.stable(x, laplacians_of(system))
        noise = covariance = None
        with suppress(WeakresetError):
            noise = self._shown(self._process("diffusion").covariance.xreplace(there))
        if stable and noise is not None and not system.dimensions:
            basis, along = dynamics.directions, dynamics.coordinates
            b = (
                along
                @ coefficients(self._process("diffusion")).covariance(x, dynamics.values)
                @ along.T
            )
            j = along @ dynamics.jacobian(x) @ basis
            covariance = basis @ linalg.solve_continuous_lyapunov(j, -b) @ basis.T
        return FixedPoint(
            state=self._shown(Matrix(expressions)),
            jacobian=self._shown(self._process("mean_drift").jacobian.xreplace(there)),
            noise=noise,
            values=dict(zip(system.schema.variables, x.tolist(), strict=True)),
            eigenvalues=dynamics.eigenvalues(x),
            stable=stable,
            covariance=covariance,
        )
