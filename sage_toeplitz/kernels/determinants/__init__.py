r"""
Determinants, characteristic polynomials and inverse entries of sections.
"""
