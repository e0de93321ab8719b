r"""
What is said of all sizes of a family at once: its sequences, its formulas and its definiteness.
"""
