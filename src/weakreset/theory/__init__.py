"""Predictions computed without sampling.

Nothing here imports a simulator, so agreement between theory and simulation is a real test of both.
For one variable, read scalar.py (the process), basis.py and weak_form.py (its discretisation) and
then refine.py (error control). The equations for each measure are in measures/KIND/theory.py.
"""
