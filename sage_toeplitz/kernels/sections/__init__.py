r"""
The matrices of a family, as the kernels take them.
"""
