r"""
What the objects share at their border with users: arguments, parents, substitution and drawing. Internal.
"""
