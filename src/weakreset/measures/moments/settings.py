"""Settings of the `moments` measure, which needs no key beyond its `times`."""

from weakreset.measures import sampling


class Settings(sampling.AtTimes):
    pass
