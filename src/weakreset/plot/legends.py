"""Legends that keep their order, and stay clear of the data."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from weakreset.plot import marks

_ROOM, _TRIES = 0.12, 6  # the share of its height by which a panel grows at a time


def entries_of(axes: Sequence[Axes], columns: int = 1) -> tuple[list[Any], list[str]]:
    """Each label once. Matplotlib fills columns, so they are sorted to read along the lines."""
    entries: dict[str, Any] = {}
    for ax in axes:
        handles, labels = ax.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    labels = sorted(entries, key=lambda label: label == marks.IN_DOUBT)
    labels = [label for first in range(columns) for label in labels[first::columns]]
    return [entries[label] for label in labels], labels


def make_room(figure: Figure, axes: Sequence[Axes]) -> None:
    """Raise the top of each of these axes until its legend covers no curve, if that can be done."""
    if not (axes := [ax for ax in axes if ax.get_legend()]):
        return
    figure.draw_without_rendering()
    for ax in axes:
        limits = ax.get_ylim()
        for _ in range(_TRIES):
            if not _covers_data(ax):
                break
            ax.set_ylim(top=(ax.transAxes + ax.transData.inverted()).transform((0, 1 + _ROOM))[1])
        else:
            ax.set_ylim(limits)


def _covers_data(ax: Axes) -> bool:
    legend = ax.get_legend()
    assert legend
    box = legend.get_window_extent()
    for line in ax.lines:
        path = line.get_transform().transform_path(line.get_path())
        points = np.asarray(path.vertices)
        is_crossed = line.get_linestyle() != "None" and path.intersects_bbox(box, filled=False)
        if len(points) and (is_crossed or box.count_contains(points)):
            return True
    return any(
        box.overlaps(inset.get_tightbbox() or box)
        for inset in ax.child_axes
        if inset.get_label() == "inset"
    )
