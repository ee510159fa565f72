"""Runs small studies, and judges sampled numbers by their standard errors."""

from typing import NamedTuple

import numpy as np

import weakreset
from weakreset.data.table import select
from weakreset.model.document import Document

AGREES, DIFFERS = 4, 6  # standard errors


def study(text, **keys):
    """A study from YAML text. Its seed follows from the default name."""
    return weakreset.load_study(Document.parse(text, "test").updated(Document.of(keys)).data)


def table(text, **keys):
    return study(text, **keys).run().table


class Sampled(NamedTuple):
    value: float
    error: float

    def z(self, reference):
        return np.abs(self.value - reference) / self.error

    def check(self, right, *, wrong):
        """It agrees with the right answer, and is precise enough to rule out a plausible other."""
        assert np.all(self.z(right) < AGREES), f"{self} is not {right}"
        assert np.max(self.z(wrong)) > DIFFERS, f"{self} cannot be told from {wrong}"


def mean(samples):
    """Over the first axis, which holds independent realisations."""
    samples = np.asarray(samples, dtype=float)
    return Sampled(samples.mean(axis=0), samples.std(axis=0, ddof=1) / np.sqrt(len(samples)))


def sampled(rows, method, quantity, **wanted):
    found = select(rows, method=method, quantity=quantity, **wanted)
    assert len(found), f"no {quantity} from {method}"
    return Sampled(found.y.to_numpy().squeeze(), found.error.to_numpy().squeeze())


def solved(rows, method, quantity, **wanted):
    return sampled(rows, method, quantity, **wanted).value
