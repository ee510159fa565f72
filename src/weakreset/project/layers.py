"""From the keys of a panel to its layers: rows of studies, of formulas and of data files."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import cycle
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from weakreset.data.grids import Array
from weakreset.data.methods import FORMULA
from weakreset.data.sheets import read_sheet
from weakreset.errors import NoSuchRow, WeakresetError, at
from weakreset.plot import style
from weakreset.plot.maps import Map
from weakreset.plot.marks import Rows
from weakreset.plot.names import math_name
from weakreset.plot.panels import Layer, Panel, PlainLayer, StudyLayer
from weakreset.project.keys import LayerKeys, PanelKeys
from weakreset.results.result import Result

_AXES_KEYS = {"xlabel", "ylabel", "xscale", "yscale", "xlim", "ylim"}
_POINTS = 401  # of a formula


def panel_of(keys: PanelKeys, results: Mapping[str, Result], sheets: Mapping[str, Path]) -> Panel:
    own = keys.own_layers()
    found: dict[Any, list[Layer]] = {}
    axes: dict[str, Any] = {}
    studies = [name for layer in own.values() for name in layer.study]
    colors = cycle(style.CYCLE)
    for key, layer in own.items():
        with at(*key):
            if layer.file:
                found[key] = [_of_file(layer, sheets[layer.file])]
            for name in layer.study:
                looks = {"color": next(colors), "label": name} if len(studies) > 1 else {}
                looks |= layer.plain(include={"color", "label"})
                found.setdefault(key, []).append(_of_study(layer, results[name], keys, looks))
        labels = {"xlabel": layer.x, "ylabel": layer.y}
        if not axes and (layer.study or not studies):
            axes = {name: math_name(text) for name, text in labels.items() if text}
    others = [layer for layers in found.values() for layer in layers]
    for key, layer in own.items():
        if layer.formula:
            with at(*key):
                found[key] = [
                    _of_formula(layer, _span(keys, others), [results[s] for s in studies])
                ]
    with at("inset"):
        inset = (
            replace(panel_of(keys.inset, results, sheets), corner=keys.inset.at)
            if keys.inset
            else None
        )
    layers = [layer for key in own for layer in found[key]]
    axes |= keys.plain(include=_AXES_KEYS)
    return Panel(layers, axes, keys.letter, keys.title, keys.legend, keys.csv != "none", inset)


def _of_study(keys: LayerKeys, result: Result, panel: PanelKeys, looks: dict[str, Any]) -> Any:
    methods = {name: look.plain() for name, look in (keys.methods or {}).items()}
    color, label = looks.get("color"), looks.get("label")
    try:
        layer = result._layer(
            keys.quantity, keys.variable, methods or None, keys.where, color, label
        )
    except NoSuchRow as error:
        raise WeakresetError(f"cannot be drawn: {error.message}") from None
    if keys.mark == "map":
        return _map(keys, result, layer)
    if keys.mark or keys.x or keys.y or keys.color:  # then a fit's rows are drawn as any others
        layer = layer._replace(drawing=replace(layer.drawing, fitted=None))
    if keys.mark:
        marked = {m: {"mark": keys.mark} | methods.get(m, {}) for m in methods or layer.rows.method}
        layer = layer._replace(drawing=replace(layer.drawing, looks=marked))
    if panel.csv == "all":
        chosen = {f"param.{name}": values for name, values in keys.where.items()}
        layer = layer._replace(also_kept=result.rows(**chosen))
    return layer._replace(rows=_rescaled(keys, result, layer.rows))


def _map(keys: LayerKeys, result: Result, layer: StudyLayer) -> Map:
    rows, study = layer.rows, result._study
    quantity, method = result._quantities[rows.quantity.iloc[0]], rows.method.iloc[0]
    names = [name for name in study.curves[0].swept if rows[f"param.{name}"].nunique() > 1]
    if quantity.axis or not (study.along and quantity.swept) or len(names) != 1:
        raise WeakresetError(
            "needs a single number, swept by 'along' and by one parameter of 'curves'. Fix any "
            "others by 'with', and reduce a curve by 'derived'.",
            ("mark",),
        )
    cells = [swept[study.along] for curve in study.curves for swept in curve.identity["swept"]]
    rows = rows[(rows.method == method) & rows.x.isin(cells)]
    label = keys.label or quantity.label.format(math_name(rows.variable.iloc[0]))
    if keys.x:
        raise WeakresetError("cannot move the cells of a map. Sweep that instead.", ("x",))
    return Map(_rescaled(keys, result, rows), study.along, names[0], label, keys.contours)


def _rescaled(keys: LayerKeys, result: Result, rows: Rows) -> Rows:
    """The rows with the layer's `x` and `y`. Their errors and widths follow."""
    if not (keys.x or keys.y):
        return rows
    from weakreset.study.definition import Definition  # its algebra is slow to import

    study, x, y = Definition.of(result._study), rows.x.to_numpy(float), rows.y.to_numpy(float)
    names = list(study.system.constants)
    known = dict(zip(names, study.values_by_row(rows, names), strict=True))
    if "param.t" in rows and rows["param.t"].notna().all():
        known["t"] = rows["param.t"].to_numpy()
    with at("x"):
        new_x = _function(keys.x or "x", known | {"x": x, "y": y})
    with at("y"):
        new_y = _function(keys.y or "y", known | {"x": x, "y": y})
    half, error = rows.x_width.to_numpy(float) / 2, rows.error.to_numpy(float)
    small = np.maximum(1e-3 * error, 1e-9 * np.abs(y)) + 1e-300
    rescaled = rows.assign(
        x=new_x(),
        y=new_y(),
        x_width=np.abs(new_x(x=x + half) - new_x(x=x - half)),
        error=error * np.abs(new_y(y=y + small) - new_y(y=y - small)) / (2 * small),
        unsettled=np.nan,
    )
    return rescaled[np.isfinite(rescaled.x) | np.isnan(x)]


def _function(text: str, known: Mapping[str, Any]) -> Callable[..., Array]:
    """An expression in these names. A call may give other values for some of them."""
    from weakreset.model.expressions import parse, symbol
    from weakreset.model.source import ArrayFunction

    symbols = {name: symbol(f"#{name}") for name in known}
    function = ArrayFunction(parse(text, symbols), list(symbols.values()))
    return lambda **others: function(np.broadcast_arrays(*{**known, **others}.values()), {})


def _of_file(keys: LayerKeys, path: Path) -> PlainLayer:
    """A key is the name of a column, whatever its spelling, or else an expression in such names."""
    from weakreset.model.expressions import names_in

    texts = keys.plain(include={"x", "y", "error"})
    names = list(texts.values())
    for text in texts.values():
        with suppress(WeakresetError):
            names += names_in(text)
    with at("file"):
        sheet = read_sheet(path, keys.file or "", names)
        read = {text for text in texts.values() if text in sheet.header}
        read |= {
            n for text in {*texts.values()} - read for n in names if n in text and n in sheet.header
        }
        columns = {name: sheet.column(name) for name in sorted(read)}
    found = {}
    for key, text in texts.items():
        with at(key):
            known = {name: columns.get(name, np.nan) for name in sheet.header}
            if text not in columns and (
                odd := [n for n in known if n in text and n and not n.isidentifier()]
            ):
                raise WeakresetError(f"computes with '{odd[0]}'. Rename that column to one word.")
            found[key] = columns[text] if text in columns else _function(text, known)()
    rows = pd.DataFrame(found).dropna(subset=["x", "y"]).assign(method="file")
    if rows.empty or (rows.get("error", 0 * rows.x) < 0).any():
        raise WeakresetError("has no row with an x and a y, or a negative error.", ("file",))
    return PlainLayer(rows, keys.mark or "points", keys.color or style.PURPLE, keys.label)


def _span(keys: PanelKeys, others: list[Layer]) -> Array:
    """The x of a formula: over the panel's limits, or else over what the other layers show."""
    x = np.concatenate([[], *(layer.rows.x.dropna() for layer in others)])
    x = x[x > 0] if keys.xscale == "log" else x
    low, high = keys.xlim or (None, None)
    if not len(x) and None in (low, high):
        raise WeakresetError("needs a range for its formula. Give the panel an 'xlim'.")
    low, high = x.min() if low is None else low, x.max() if high is None else high
    x = np.linspace(low, high, _POINTS)
    return np.union1d(x, np.geomspace(low, high, _POINTS)) if 0 < 20 * low < high else x


def _of_formula(keys: LayerKeys, x: Array, results: list[Result]) -> PlainLayer:
    """It reads x, and the parameters that have one value in all of the panel's studies."""
    points = [v for r in results for curve in r._study.curves for v in curve.identity["values"]]
    names = {name for values in points for name in values if not name.startswith("#")}
    values = {name: {point[name] for point in points if name in point} for name in sorted(names)}
    fixed = {name: min(found) for name, found in values.items() if len(found) == 1}
    with at("formula"):
        y = _function(keys.formula or "", fixed | {"x": x})()
    rows = pd.DataFrame({"x": x, "y": y, "method": FORMULA, FORMULA: keys.label or keys.formula})
    return PlainLayer(rows, keys.mark or "dashes", keys.color or style.AMBER, keys.label)
