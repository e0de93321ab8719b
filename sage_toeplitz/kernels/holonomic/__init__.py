r"""
Recurrences whose coefficients are polynomials in the index.
"""
