"""Fits a model to data by maximum likelihood. docs/fitting.md says what the results mean.

question.py       what a study's `data` and `fit` ask, with reading.py and observation.py
likelihoods/      the log-probability of each row, by each method
climbing.py       the maximum, on the surface of surface.py
profiles.py       the intervals
approximation.py  what an approximate likelihood does to them
residuals.py      whether the model describes the data
fitting.py        all that for one method, which rows.py makes a table
"""
