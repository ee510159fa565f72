"""Writes the Python source of a model, with the constants and methods that the interface lists."""

import inspect
from collections.abc import Sequence
from itertools import chain

import sympy

from weakreset.fingerprints import fingerprint
from weakreset.model.process import Process
from weakreset.simulate.compile.bodies import Bodies, indented
from weakreset.simulate.compile.parts import Parts
from weakreset.simulate.compile.program import Program
from weakreset.simulate.interface import Model
from weakreset.simulate.kernels.traits import KERNELS, modules_of

_MODEL = """\
class Model(NamedTuple):
{fields}

{members}

def bind({arguments}):
{constants}
    return Model({values})
"""
# The arguments of each method. `seeing` comes last, since it passes on what the others have
# derived.
_METHODS = {
    name: list(inspect.signature(method).parameters)[1:]
    for name, method in vars(Model).items()
    if not name.startswith("_")
}


def generated(process: Process, kernel: str, watched: sympy.Expr, sides: Sequence[str]) -> Program:
    """The program for a process, with a threshold on `watched` at each of the `sides`."""
    parts = Parts(process, watched, sides, KERNELS[kernel].has_instants)
    bodies, constants = Bodies(parts), parts.constants()
    methods = {name: getattr(bodies, name)() for name in _METHODS}
    fields = [*bodies.reductions.values(), *bodies.fixed_fields]
    members = [f"{name} = {constants[name]}" for name in Model.__annotations__]
    for name, body in methods.items():
        members += ["", f"def {name}({', '.join(['m', *_METHODS[name]])}):"]
        members += indented([f"{', '.join(fields)}, = m", *body])
    source = _MODEL.format(
        fields="\n".join(indented(f"{name}: object" for name in fields)),
        members="\n".join(indented(members)),
        arguments=", ".join(bodies.parameters.values()),
        constants="\n".join(indented(chain(*bodies.write.constants.values()))),
        values=", ".join([*["0.0"] * len(bodies.reductions), *bodies.fixed_fields]),
    )
    return Program(
        kernel=kernel,
        code=fingerprint(*modules_of(kernel)),
        legend=_legend(parts),
        model=source,
        parameters=[parameter.name for parameter in bodies.parameters],
        events=[parts.system.events.index(event) for event in parts.events],
        timers=len(parts.timed),
        noise_terms=len(parts.noise_terms),
        nodes=bodies.write.nodes,
        boundaries=len(parts.boundaries),
        scratch=max(len(parts.boundaries), len(parts.collectives)) + 1,
    )


def _legend(parts: Parts) -> str:
    """Comments that give the user's name for each generated name, such as x[0] or p1."""
    names = {
        **{f"x[{i}]": x.name for i, x in enumerate(parts.state)},
        **{f"p{i}": parameter.name for i, parameter in enumerate(parts.parameters)},
        **{f"event {i}": event.name for i, event in enumerate(parts.events)},
    }
    return "".join(f"# {ours} is {theirs!a}\n" for ours, theirs in names.items())
