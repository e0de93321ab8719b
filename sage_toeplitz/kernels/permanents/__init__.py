r"""
Permanents of sections, and their recurrences.
"""
