r"""
Ranks, Smith forms, solutions and eigenvalues of sections.
"""
