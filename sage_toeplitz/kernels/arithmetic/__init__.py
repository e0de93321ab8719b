r"""
Series, small dense matrices and Chinese remainders.
"""
