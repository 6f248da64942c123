"""The Cutting Sequential Algorithm of Auricchio, Ferrarini and Lanzarotto (arXiv 2107.04108).

Equation numbers in this package are the paper's.
"""
