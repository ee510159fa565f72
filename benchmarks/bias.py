"""The bias that a time step leaves: many realisations against the theory of the same process."""

import weakreset
from tests.studies import example, paper_study
from weakreset.data.table import select
from weakreset.results.gaps import paired

THEORY = {"jump": "exact", "sde": "fokker_planck"}


def report(
    title: str,
    study: weakreset.Study,
    quantities: list[str],
    runs: int,
    theory: dict[str, str] = THEORY,
) -> None:
    rows = study.updated(realisations=runs, methods=[*theory, *theory.values()]).run(cores=2).table
    for method, reference in theory.items():
        found = select(rows, quantity=quantities)
        for row in paired(*(select(found, method=m) for m in (method, reference))).itertuples():
            bias, error = row.y / row.y_ref - 1, row.error / row.y_ref
            print(f"{title}, {method}, {row.quantity}: {bias:+.2%} ± {error:.2%}", flush=True)


def main() -> None:
    moments, time = ["mean", "variance"], ["mean_time"]
    print("The steps that config.yaml states")
    report("Fig. 2a", paper_study("density"), moments, 100_000)
    report("Fig. S4", paper_study("exit_density"), time, 300_000)
    report("a faint 2-D pattern", paper_study("faint_plane"), ["variance"], 2000, {"jump": "lna"})
    print("Default steps")
    search = paper_study("search", curves={"s": 0.1}, along={"lambda": [1]})
    report("Fig. 2b at λ = 1", search, time, 3_000_000)
    report("logistic, s = 0.5", paper_study("logistic_law", curves={"s": 0.5}), moments, 30_000)
    report("fishery, s = 0.2", example("fishery", curves={"s": 0.2}), moments, 10_000)
    report("neuron, input = 1", example("neuron", along={"input": [1]}), time, 1_000_000)


if __name__ == "__main__":
    main()
