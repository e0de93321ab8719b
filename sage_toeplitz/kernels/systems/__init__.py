r"""
Solutions, inverses, kernels, ranks and Smith forms of sections.
"""
