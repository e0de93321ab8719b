r"""
What can be done in a coefficient ring, and exact models of those in which little can.
"""
