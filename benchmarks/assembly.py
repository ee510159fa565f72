"""Counts vector instructions in the machine code of each hot loop's kernel."""

import re
from collections import Counter
from typing import Any

import weakreset
from tests.studies import plans_of
from weakreset.simulate.compile.jit import kernel
from weakreset.simulate.ensemble import Ensemble

# For each hot loop, an instruction that only its vector form can hold: x86 first, then ARM.
LOOPS = {
    "generator": r"vpsrlq\s.*%[yz]mm|ushr\s+v\d+\.2d",
    "arithmetic": r"vmulpd\s.*%[yz]mm|fmul\s+v\d+\.2d",
    "square root": r"vsqrtpd\s.*%[yz]mm|fsqrt\s+v\d+\.2d",
    "division": r"vdivpd\s.*%[yz]mm|fdiv\s+v\d+\.2d",
}
KERNELS = {
    ("population", "jump"): ("generator", "arithmetic", "division"),
    ("linear", "jump"): ("generator", "arithmetic", "division"),
    ("linear", "sde"): ("generator", "arithmetic", "square root"),
    ("levin_segel", "jump"): ("arithmetic",),
    ("particles", "sde"): ("arithmetic",),
}


def assembly(model: Any, method: str) -> str:
    measure = {"kind": "snapshot", "times": [1]}
    (plan,), programs = plans_of(weakreset.load_study({"model": model, "measure": measure}))
    ensemble = Ensemble(programs[method], plan, plan.points[0], 0, method, range(1))
    advance, _ = ensemble.compile()
    fresh = kernel(advance.py_func, cache=False)  # cached code cannot be read
    fresh.compile(advance.signatures[0])
    return fresh.inspect_asm(fresh.signatures[0])


def vector_instructions(model: Any, method: str) -> Counter[str]:
    text = assembly(model, method)
    return Counter({name: len(re.findall(pattern, text)) for name, pattern in LOOPS.items()})


def main() -> None:
    for (model, method), expected in KERNELS.items():
        found = vector_instructions(model, method)
        print(f"{model}, {method}:", ", ".join(f"{found[name]} {name}" for name in expected))
        if not all(found[name] for name in expected):
            raise SystemExit("A hot loop is not vectorised.")


if __name__ == "__main__":
    main()
