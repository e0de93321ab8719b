r"""
Families of full matrices.
"""
