"""The figures, and the studies of config.yaml that each is drawn from."""

from typing import NamedTuple


class Figure(NamedTuple):
    studies: tuple[str, ...]
    caption: str


FIGURES = {
    "fig1": Figure(
        ("logistic_paths",),
        "Logistic growth under strong, rare resets (a) and weak, frequent ones (b): the real "
        "process, its diffusion approximation and the mean drift alone. The arrow marks a reset.",
    ),
    "fig2": Figure(
        ("density", "search"),
        "(a) The stationary density of the linear model, against three approximations. (b) The "
        "mean time that a searcher needs, against the strength λ of the resets.",
    ),
    "fig3": Figure(
        ("population_path", "population"),
        "A birth–death population with binomial catastrophes: (a) a stretch of one run, with an "
        "arrow at a catastrophe; (b) the quasi-stationary law.",
    ),
    "fig4": Figure(
        ("predator_path", "cycles"),
        "Resets of the prey drive quasi-cycles: (a) the predators about their fixed point; (b) "
        "their spectra, against the linear-noise result.",
    ),
    "fig5": Figure(
        ("pattern", "pattern_spectrum"),
        "Plankton in the two-dimensional Levin–Segel model, where resets seed a pattern. Inset: "
        "the one-dimensional spectrum at zero frequency, against the linear-noise result.",
    ),
    "figS1": Figure(("weak_density",), "The stationary density of Fig. 2a, for weaker resets."),
    "figS2": Figure(("weak_density",), "The stationary density for resets of random amplitude."),
    "figS3": Figure(("exit_times",), "The mean time to leave an interval, against the start."),
    "figS4": Figure(("exit_density",), "The density of the time to leave an interval."),
    "figS5": Figure(
        ("correlations", "late_correlations"),
        "The covariance of the squared positions of two particles that share their resets: (a) "
        "in time; (b) at late times, against the size s of the resets.",
    ),
    "figS6": Figure(
        ("pattern_1d",),
        "One run of the one-dimensional Levin–Segel model: (a) the final plankton profile; (b) a "
        "part of it; (c) the history of that part.",
    ),
    "extra_errors": Figure(
        ("density_errors", "search_errors", "exit_errors"),
        "How the errors of the approximations fall with s, with fitted orders: (a) the stationary "
        "density; (b) the search time; (c) the exit time, which becomes a rare event.",
    ),
    "extra_tails": Figure(
        ("tails",),
        "The tail of Fig. 2a. The diffusion approximation has a heavier one than the real process.",
    ),
    "extra_population": Figure(
        ("population",),
        "Fig. 3b with the law from the master equation, which leans the other way than the SDE's.",
    ),
}

GROUPS = {
    "main": [name for name in FIGURES if name[3].isdigit()],
    "supplement": [name for name in FIGURES if name.startswith("figS")],
    "extra": [name for name in FIGURES if name.startswith("extra")],
}

_ONLY_CHECKED = (
    *("logistic_law", "faint_cycles", "cycle_means", "faint_spectrum", "faint_plane"),
    *("pattern_balance", "one_history"),
)
STUDIES = (*dict.fromkeys(name for f in FIGURES.values() for name in f.studies), *_ONLY_CHECKED)

# What the figures and checks expect each study to sweep. The values are free.
_IN_S = ("logistic_paths", "logistic_law", "search", "cycles", "exit_times", "correlations")
_ALONG_S = ("late_correlations", "density_errors", "search_errors", "exit_errors")
SWEEPS = {
    "curves": {name: ["s"] for name in _IN_S} | {"weak_density": ["sigma"]},
    "along": {name: ["s"] for name in _ALONG_S} | {"search": ["lambda"], "exit_times": ["x0"]},
}
