r"""
What follows from an annihilator and the first terms.
"""
