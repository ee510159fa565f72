"""One module for each figure.

Its `draw` gets the table and the parameter values of each study that the catalogue lists for it.
It returns the figure, and the rows of each panel for the CSV file.
"""
