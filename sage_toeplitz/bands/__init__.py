r"""
Families of matrices: their common interface, and each kind.
"""
