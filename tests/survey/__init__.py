"""A survey of edges, pairs of features and coincidences. docs/methods.md describes it."""


def all_probes():
    from tests.survey import chains, coincidences, diffusions, draws, measures, pairs, seams

    families = (coincidences, chains, diffusions, draws, measures, pairs, seams)
    return [probe for family in families for probe in family.probes()]
