r"""
Complex roots of polynomials, with proofs.
"""
