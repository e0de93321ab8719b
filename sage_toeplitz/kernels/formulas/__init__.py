r"""
Symbolic expressions for modes and terms.
"""
