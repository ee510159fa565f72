"""Each time is one curve."""

from weakreset.data.outline import Outline
from weakreset.plot.quantity import Form, Quantity, censored


def quantities(study: Outline) -> list[Quantity]:
    density = Quantity("density", "density of {}", "{}", Form.DENSITY, main=True, compared=True)
    return [density, censored("time")]
