r"""
Memory, progress and workers.
"""
