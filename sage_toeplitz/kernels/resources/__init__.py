r"""
Memory and progress.
"""
