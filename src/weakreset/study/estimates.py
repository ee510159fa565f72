"""A study at the values that its fit has found, at which its measure is predicted."""

from dataclasses import replace

import pandas as pd

from weakreset.data.outline import Outline
from weakreset.model.document import Document
from weakreset.study.definition import Definition


def at_estimates(outline: Outline, rows: pd.DataFrame) -> Outline:
    """They are those of the first method. One that is withheld still marks the maximum."""
    estimates = rows[rows.quantity == "estimate"].drop_duplicates("variable")
    if not outline.fit or estimates.empty:
        return outline
    values = dict(zip(estimates.variable, estimates.y.fillna(estimates.unsettled), strict=True))
    document = Definition.of(outline).document.updated(Document.of({"parameters": values}))
    study = Definition(document, outline.name, outline.master_seed, None, outline.fit.data)
    moved = {name: getattr(study.outline, name) for name in ("document", "curves", "is_map")}
    return replace(outline, **moved, memory=[study])
