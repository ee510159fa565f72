"""Each realisation is a line over the sites, or an image if there are too many lines."""

from typing import Any

from weakreset.data.quantity import Form, Quantity


def quantities(settings: dict[str, Any], along: str | None) -> list[Quantity]:
    return [Quantity("field", "{}", "site or copy", "site", Form.RUNS, main=True, in_time=True)]
