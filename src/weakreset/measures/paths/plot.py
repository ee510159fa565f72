"""Each realisation is a line against time."""

from typing import Any

from weakreset.data.quantity import Form, Quantity


def quantities(settings: dict[str, Any], along: str | None) -> list[Quantity]:
    return [Quantity("path", "{}", "time", "t", Form.RUNS, main=True)]
