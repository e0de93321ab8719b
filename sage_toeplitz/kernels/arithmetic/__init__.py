r"""
Series, vectors of power sums and Chinese remainders.
"""
