"""Each realisation is a line over the sites, or an image if there are too many lines."""

from weakreset.data.outline import Outline
from weakreset.plot.quantity import Form, Quantity


def quantities(study: Outline) -> list[Quantity]:
    return [Quantity("field", "{}", "site or copy", Form.RUNS, main=True)]
