r"""
Arithmetic on plain polynomials and lists.

The kernels are internal: the objects of the package import them, never the
reverse, and their names may change between releases. A list that stands for a
polynomial or a series starts with the constant coefficient.
"""
