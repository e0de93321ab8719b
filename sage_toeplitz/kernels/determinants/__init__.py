r"""
Sections of bands, changed near their ends, and their determinants.
"""
