"""The probability density at given times.

For one variable or several counts it solves the forward equation ∂p/∂t = L†p, where L is the
generator (see theory/markov.py), and is normalised over the runs that have not been absorbed. In
the linear-noise approximation it is a Gaussian about the deterministic path (see
theory/expansions/mean_path.py).
"""

from itertools import product

from weakreset.data.series import Series, doubted
from weakreset.errors import Unavailable
from weakreset.measures.moments import theory as moments
from weakreset.model.process import no_diffusion, non_poisson
from weakreset.theory import laws, transient
from weakreset.theory.bins import Spreads, pairs_of
from weakreset.theory.discretise import discretise
from weakreset.theory.markov import Generator
from weakreset.theory.problem import Problem
from weakreset.theory.scalar.refine import Answers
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
    space, names = discretise(problem), problem.functions_of_state
    problem.omitted |= dict.fromkeys(problem.observables, "it depends on t, or did not converge")
    times = space.times_with_density(problem.point.sample_times())
    if problem.is_noiseless:
        raise Unavailable("without noise there is no density")

    def answer(generator: Generator, effort: int) -> Answers:
        answers: Answers = {}
        for t, law in zip(times, transient.evolved(problem, generator, times, effort), strict=True):
            survivors = law / (law @ generator.one)
            for name in names:
                answers |= space.density(generator, name, survivors, (name, t))
        return answers

    solved, _ = space.in_time(times, answer)
    if not solved:
        raise Unavailable("the solve did not converge")
    series = []
    for name, t in product(names, times):
        columns = {"param.t": t}
        series += laws.density_series(problem, name, solved, space.is_integer, (name, t), **columns)
    return series


def spreads(problem: Problem) -> Spreads:
    """The mean and standard deviation from which a study without simulation chooses its bins."""
    return pairs_of(moments.SOLVERS[problem.method.name].solve([problem])[0], "mean", "sd")


SOLVERS = {
    "exact": pointwise(densities, non_poisson, on_lattice),
    "fokker_planck": pointwise(densities, no_diffusion, on_lattice),
    "mean_drift": pointwise(densities, on_lattice),
    "lna": pointwise(gaussians, no_diffusion),
}
