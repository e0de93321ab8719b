r"""
Graded profiles, their duality and factor trees, and recurrence polynomials.
"""
