"""Fits a model to data by maximum likelihood. docs/fitting.md says what the results mean.

question.py       what a study's `data` and `fit` ask, with reading.py and observation.py
likelihoods/      the log-probability of each row, by each method
climbing.py       the maximum
profiles.py       the intervals
approximation.py  what an approximate likelihood does to them
residuals.py      whether the model describes the data
rows.py           all that as a table
"""
