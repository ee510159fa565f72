"""The covariance of two copies, from their closed moment equations."""

from weakreset.study.plan import Series
from weakreset.theory.closure import closure, second_copy
from weakreset.theory.problem import Problem, prediction


def predict(problem: Problem) -> list[Series]:
    averaged, series = problem.plan.over == "time", []
    times = problem.point.sample_times() if averaged else problem.times()
    for name, f in problem.observed.items():
        pair = f * second_copy(f, problem.system.state)
        mean, product = closure(problem.process, (f, pair)).in_time(problem, times)
        covariance = product - mean**2
        covariance[abs(covariance) < 1e-12 * abs(product)] = 0
        y, x = (covariance.mean(), None) if averaged else (covariance, times)
        series.append(prediction("pair_covariance", name, y, x))
    return series
