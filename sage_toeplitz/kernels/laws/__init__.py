r"""
The annihilators of the determinants of bands with corners and with blocks.
"""
