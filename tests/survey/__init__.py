"""A survey of edges, pairs of features and coincidences. docs/methods.md describes it."""

from importlib import import_module

_FAMILIES = (
    "between coincidences chains diffusions draws far forms measures pairs races seams slow unseen"
)


def all_probes():
    modules = (import_module(f"{__name__}.{name}") for name in _FAMILIES.split())
    return [probe for module in modules for probe in module.probes()]
