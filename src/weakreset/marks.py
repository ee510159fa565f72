"""The public ways to draw rows of a table. docs/api.md describes them."""

from weakreset.plot.marks import band, field, histogram, keep, key, line, markers

__all__ = ["band", "field", "histogram", "keep", "key", "line", "markers"]
