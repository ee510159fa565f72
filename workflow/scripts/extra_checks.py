"""The checks of the extra figures. The claims here are ours, and not the paper's."""

import math
from collections.abc import Iterator

from claims import distance, largest_gap, spectrum_gap
from common import SDE, Results, fitted_order, optional, rows_of

from weakreset import checks
from weakreset.checks import Check, agrees, curve, deviates


@checks.about("extra_population")
def population(results: Results) -> Iterator[Check]:
    data = results["population"]
    yield agrees("ours: the next order gives the law", distance(data, "next_order"))
    for quantity in ("variance", "skewness"):
        gap = largest_gap(data, "next_order", quantity)
        yield agrees(f"ours: the next order gives the {quantity}", gap)


@checks.about("extra_spectra")
def cycles(results: Results) -> Iterator[Check]:
    data = max(results["cycles"].curves, key=lambda data: data.parameters["s"])
    claim = f"ours: one loop gives the peak of the cycles at s = {data.parameters['s']:g}"
    yield agrees(claim, *spectrum_gap(data, 0.9, 1.1, "next_order"))


@checks.about("extra_spectra")
def pattern(results: Results) -> Iterator[Check]:
    bands = {"its peak": (0.85, 1.15), "long waves": (0, 0.36), "twice the peak's k": (1.9, 2.1)}
    for name, band in bands.items():
        gap = spectrum_gap(results["pattern_spectrum"], *band, "next_order")
        yield agrees(f"ours: one loop gives the pattern's spectrum at {name}", *gap)


@checks.about("extra_errors")
def orders(results: Results) -> Iterator[Check]:
    rows_of(data := optional(results, "density_errors"), "next_order", "variance")
    errors = data.errors("variance")
    linear, corrected = (fitted_order(errors[errors.method == m]) for m in ("lna", "next_order"))
    yield agrees(
        "ours: the next order gains one power of s in the variance", corrected - linear - 1
    )


@checks.about("extra_clocks")
def clocks(results: Results) -> Iterator[Check]:
    data = optional(results, "clocks")
    for quantity in ("mean", "variance"):
        yield curve(data, quantity)
        yield agrees(
            f"ours: the SDE gives the {quantity} for any clock", largest_gap(data, SDE, quantity)
        )


@checks.about("extra_extinction")
def extinction(results: Results) -> Iterator[Check]:
    rare = optional(results, "rare_extinction")
    yield curve(rare, "mean_time", "weighted_ensemble")
    exact, diffusive = (
        rows_of(optional(results, "extinction"), m, "mean_time").y for m in ("exact", SDE)
    )
    gap = math.log(diffusive.iloc[-1]) / math.log(exact.iloc[-1]) - 1
    yield deviates("ours: the SDE misses the exponent of the time to extinction", gap)
