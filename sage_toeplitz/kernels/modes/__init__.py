r"""
Polynomials whose roots are modes.
"""
