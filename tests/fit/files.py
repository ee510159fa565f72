"""Fits through a data file, as a user's are."""

import pandas as pd

from tests.support import study


def prepared(folder, text, columns, data=(), **keys):
    pd.DataFrame(columns).to_csv(folder / "data.csv", index=False)
    return study(text, data={"file": str(folder / "data.csv"), **dict(data)}, **keys)


def fit(*arguments, **keys):
    return prepared(*arguments, **keys).run()
