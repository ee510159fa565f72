"""Flags a simulated moment where the theory of the same process shows what no run could see."""

import numpy as np

from weakreset.data.methods import METHODS
from weakreset.data.table import Table, select

_SPREADS = ("sd", "variance")


def cross_checked(table: Table) -> Table:
    """A moment is flagged if it does not exist, or if the runs show too little spread."""
    rows, notes = table.rows, list(table.notes)
    quantities = ["mean", *_SPREADS, *rows.quantity[np.isinf(rows.y.to_numpy(float))].unique()]
    moments = select(rows, quantity=quantities).dropna(subset="y").reset_index()
    keys = ["quantity", "variable", "x", *(name for name in rows if name.startswith("param."))]
    for method, theory in ((m.name, m.theory) for m in METHODS.values() if m.theory):
        runs = moments[(moments.method == method) & ~moments.warning.str.contains("heavy_tail")]
        pairs = runs.merge(select(moments, method=theory), on=keys, suffixes=("", "_theory"))
        infinite = np.isinf(pairs.y_theory.to_numpy(float))
        largest = pairs.groupby(["quantity", "variable"], observed=True).y_theory.transform("max")
        missing = pairs.y_theory - pairs.y > 5 * pairs.error + largest / 100
        sound = (pairs.warning == "") & (pairs.warning_theory == "")
        unseen = pairs.quantity.isin(_SPREADS) & missing & (sound | (pairs.y == 0))
        means = pairs[keys].merge(
            pairs[keys][unseen & (pairs.y == 0)].assign(quantity="mean"), "left", indicator=True
        )
        if (found := pairs[infinite | unseen | (means["_merge"] == "both")]).empty:
            continue
        warnings = rows.warning.astype(str)
        warnings[found["index"]] = (warnings[found["index"]] + " heavy_tail").str.strip()
        rows, first = rows.assign(warning=warnings), found.iloc[0]
        seen = f"that the {first.quantity} of {first.variable} does not exist. Look at the density"
        if not np.isinf(first.y_theory):
            seen = f"more spread in {first.variable} than the runs show. Use more realisations"
        notes.append(f"{method} is flagged 'heavy_tail': {theory} finds {seen}.")
    return Table(rows, notes, table.libraries)
