"""The methods: which process each describes, and whether it is simulated or solved.

A solved method gets its solvers from the measures that it serves, in `measures/KIND/theory.py`.
"""

from typing import Literal, NamedTuple


class Method(NamedTuple):
    name: str
    process: Literal["real", "diffusion", "mean_drift", "deterministic"]  # see model/process.py
    simulated: bool = False
    linearised: bool = False  # about the fixed point, or along the mean path
    theory: str | None = None  # the method that solves what this one simulates
    splits: bool = False  # whether a realisation is a weighted ensemble. It runs only when named

    @property
    def is_real(self) -> bool:
        return self.process == "real"


# Tables and legends list them in this order.
METHODS = {
    method.name: method
    for method in (
        Method("jump", "real", simulated=True, theory="exact"),
        Method("weighted_ensemble", "real", simulated=True, theory="exact", splits=True),
        Method("exact", "real"),
        Method("sde", "diffusion", simulated=True, theory="fokker_planck"),
        Method("fokker_planck", "diffusion"),
        Method("lna", "diffusion", linearised=True),
        Method("next_order", "diffusion"),  # with the third moments of the jumps, which that lacks
        Method("mean_drift", "mean_drift"),
        Method("deterministic", "deterministic"),
    )
}
FORMULA = "formula"  # in the column `method`, for the rows of a closed form that a study states
SIMULATED = tuple(name for name, method in METHODS.items() if method.simulated)
