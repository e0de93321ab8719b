r"""
The back ends that do Newton's identities on vectors of power sums.
"""
