"""The covariance of two copies, from their closed moment equations."""

from weakreset.study.plan import Series
from weakreset.theory.closure import closure
from weakreset.theory.problem import Problem, prediction


def predict(problem: Problem) -> list[Series]:
    averaged, series = problem.plan.over == "time", []
    times = problem.point.sample_times() if averaged else problem.times()
    for name, f in problem.observed.items():
        _, covariance = closure(problem.process, f, 2, True).in_time(problem, times)
        y, x = (covariance.mean(), None) if averaged else (covariance, times)
        series.append(prediction("pair_covariance", name, y, x))
    return series
