"""The likelihood that a method gives to some data."""

from weakreset.fit.likelihoods import Likelihood
from weakreset.fit.likelihoods.exact_values import ExactValues
from weakreset.fit.likelihoods.gaussian import Gaussian
from weakreset.fit.likelihoods.noisy_values import NoisyValues
from weakreset.fit.likelihoods.passages import Passages
from weakreset.fit.question import Question


def likelihood_of(question: Question, method: str) -> Likelihood:
    process = question.process(method)
    if method == "lna":
        return Gaussian(question, process)
    if question.is_passage:
        return Passages(question, process)
    return (NoisyValues if question.observations[0].noise else ExactValues)(question, process)
