"""The likelihood that a method gives to some data."""

from weakreset.fit.likelihoods import Likelihood
from weakreset.fit.likelihoods.gaussian import Gaussian
from weakreset.fit.likelihoods.passages import Passages
from weakreset.fit.likelihoods.series import ExactSeries, NoisySeries
from weakreset.fit.question import Question


def likelihood_of(question: Question, method: str) -> Likelihood:
    process = question.process(method)
    if method == "lna":
        return Gaussian(question, process)
    if question.is_passage:
        return Passages(question, process)
    return (NoisySeries if question.observations[0].noise else ExactSeries)(question, process)
