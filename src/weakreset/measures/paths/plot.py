"""Each realisation is a line against time."""

from weakreset.data.outline import Outline
from weakreset.plot.quantity import Form, Quantity


def quantities(study: Outline) -> list[Quantity]:
    return [Quantity("path", "{}", "time", Form.RUNS, main=True)]
