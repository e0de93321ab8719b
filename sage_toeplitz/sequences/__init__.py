r"""
Recurrent sequences: the class, and the rules by which one is made.
"""
