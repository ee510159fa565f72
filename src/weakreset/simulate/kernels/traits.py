"""What the rest of the program needs to know of each kernel. choice.py says when it is used."""

from typing import NamedTuple


class Traits(NamedTuple):
    module: str  # in this folder. Its `advance(model, call)` takes each walker through its samples
    takes_steps: bool = True  # False for an exact method, which has no time step
    step_cost: float = 1.0  # against that of a step in SIMD lanes
    has_instants: bool = False  # whether every event stops all copies, and boundaries are exact
    needs_pilot: bool = True  # False if its work follows from the rates alone
    keeps_last_step: bool = False  # whether a walker that has passed still holds that step
    in_lanes: bool = False  # whether the state is in the walkers, and not in `KernelCall.fields`


KERNELS = {
    "lattice": Traits("lattice"),
    "lattice with shared clocks": Traits("lattice_resets"),
    "affine": Traits("affine", takes_steps=False, needs_pilot=False),
    "free copies": Traits("copies"),
    "tied copies": Traits("copies", step_cost=6.0, has_instants=True),
    "reactions": Traits("reactions", takes_steps=False, in_lanes=True),
    "flow": Traits("flow", keeps_last_step=True, in_lanes=True),
    "flow with protocols": Traits("flow", step_cost=4.0, has_instants=True, in_lanes=True),
}


def modules_of(*kernels: str) -> list[str]:
    """The modules that generated source imports when it uses these kernels.

    They are listed for the fingerprints, which cannot find them from the package's own imports.
    """
    names = ("draws", "compile.functions", *(f"kernels.{KERNELS[k].module}" for k in kernels))
    return ["weakreset.model.distributions", *(f"weakreset.simulate.{name}" for name in names)]
