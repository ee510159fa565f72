"""Whether the rows of one method agree with those of another, as far as noise and the step allow.

The summary, the checks and the search for conflicts all judge by this, each at its own odds.
"""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from scipy import special

from weakreset.data.outline import Outline
from weakreset.results.gaps import Rows, paired

# The relative bias of a step that every comparison allows. docs/methods.md has the measurements.
STEP_BIAS, _ON_A_LATTICE = 0.002, 0.005


def step_bias(study: Outline) -> float:
    return _ON_A_LATTICE if "lattice" in study.model else STEP_BIAS


@dataclass(frozen=True)
class Comparison:
    pairs: Rows  # with `y_ref`, `error_ref` and `warning_ref`, and each row's own index as `label`
    study: Outline

    @classmethod
    def of(cls, rows: Rows, reference: Rows, study: Outline) -> Self:
        return cls(paired(rows.assign(label=rows.index), reference), study)

    def among(self, chosen: Any) -> Self:
        return replace(self, pairs=self.pairs[chosen])

    @property
    def sound(self) -> Self:
        """Without the pairs that have a warning on either side."""
        return self.among((self.pairs.warning == "") & (self.pairs.warning_ref == ""))

    @property
    def errors(self) -> Any:
        return np.hypot(self.pairs.error.fillna(0), self.pairs.error_ref.fillna(0))

    def excess(self, chance: float, allowance: Any = None) -> Any:
        """By how much each gap exceeds what noise would give with this chance, and an `allowance`.

        That is by default the bias of a step. An error is itself an estimate, so its limit comes
        from Student's t.
        """
        if allowance is None:
            allowance = step_bias(self.study) * self.pairs.y_ref.abs()
        limit = -special.stdtrit(max(self.study.realisations - 1, 1), chance / 2)
        return (self.pairs.y - self.pairs.y_ref).abs() - limit * self.errors - allowance
