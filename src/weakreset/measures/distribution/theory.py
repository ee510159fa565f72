"""The probability density at given times.

For one variable or several counts it solves the forward equation ∂p/∂t = L†p, where L is the
generator (see theory/markov.py), and is normalised over the runs that have not been absorbed. In
the linear-noise approximation it is a Gaussian about the deterministic path (see
theory/mean_path.py).
"""

from collections.abc import Hashable
from functools import partial
from itertools import product

from weakreset.data.grids import Array
from weakreset.data.series import Series, doubted
from weakreset.errors import Unavailable
from weakreset.measures.moments import theory as moments
from weakreset.model.process import no_diffusion, non_poisson
from weakreset.theory import laws, transient
from weakreset.theory.bins import Spreads, pairs_of
from weakreset.theory.generator import DiscreteGenerator
from weakreset.theory.master_equation import Chain, are_counts, converged_chain
from weakreset.theory.problem import Problem
from weakreset.theory.refine import Answers, Solved, converged
from weakreset.theory.scalar import scalar_process
from weakreset.theory.solver import on_lattice, pointwise


def gaussians(problem: Problem) -> list[Series]:
    times = problem.point.sample_times()
    return [
        series
        for name, (means, sds, doubts) in transient.linear_noise_in_time(problem, times).items()
        for i, t in enumerate(times)
        for series in doubted(
            laws.gaussian(problem, name, means[i], sds[i], **{"param.t": t}),
            [doubt._replace(rows=doubt.rows[i]) for doubt in doubts],
        )
    ]


def densities(problem: Problem) -> list[Series]:
    times = problem.point.sample_times()
    if are_counts(problem) and not problem.observes_time:
        return _from_chain(problem, times)
    problem.omitted |= dict.fromkeys(problem.observables, "it depends on t, or did not converge")
    scalar = scalar_process([problem])
    if problem.is_noiseless:
        raise Unavailable("without noise there is no density")
    times = transient.times_with_density(problem, scalar, times)

    def answer(generator: DiscreteGenerator, effort: int) -> Answers:
        answers: Answers = {}
        for t, law in zip(times, transient.evolved(problem, generator, times, effort), strict=True):
            survivors = law / (law @ generator.one)
            for name in problem.functions_of_state:
                answers |= laws.density_answers(problem, name, generator, survivors, (name, t))
        return answers

    start = scalar.start(problem.point)
    solved, _ = converged(
        scalar, [start], lambda c: transient.roughness_in_time(problem, c, times), answer
    )
    if not solved:
        raise Unavailable("the solve did not converge")
    return _series(problem, solved, times, scalar.integer)


def _series(
    problem: Problem, solved: dict[Hashable, Solved], times: Array, integer: bool
) -> list[Series]:
    series = []
    for name, t in product(problem.functions_of_state, times):
        series += laws.density_series(problem, name, solved, integer, (name, t), **{"param.t": t})
    return series


def _from_chain(problem: Problem, times: Array) -> list[Series]:
    def answer(chain: Chain, effort: int) -> Answers:
        values = {name: chain.values(f) for name, f in problem.observed.items()}
        answers: Answers = {}
        for t, law in zip(times, transient.evolved(problem, chain, times, effort), strict=True):
            for name in values:
                answers |= laws.chain_density(
                    problem, name, values[name], law / law.sum(), (name, t)
                )
        return answers

    solved, _ = converged_chain(problem, partial(transient.leak_in_time, problem), answer)
    return _series(problem, solved, times, True)


def spreads(problem: Problem) -> Spreads:
    """The mean and standard deviation from which a study without simulation chooses its bins."""
    return pairs_of(moments.SOLVERS[problem.method.name].solve([problem])[0], "mean", "sd")


SOLVERS = {
    "exact": pointwise(densities, non_poisson, on_lattice),
    "fokker_planck": pointwise(densities, no_diffusion, on_lattice),
    "mean_drift": pointwise(densities, on_lattice),
    "lna": pointwise(gaussians, no_diffusion),
}
