"""The moments need no key beyond their `times`."""

from weakreset.measures import sampling


class Settings(sampling.AtTimes):
    pass
