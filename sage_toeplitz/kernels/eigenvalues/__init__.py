r"""
Eigenvalues of sections.
"""
