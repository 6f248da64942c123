"""The Fill-Out Procedure of Kolountzakis and Matolcsi, *Algorithms for translational tiling*.

`fillout.Search` is the readable version. `fillout.compiled.Search` walks the same tree with Numba.
"""

from fillout.grouping import is_aperiodic, represents_class
from fillout.search import Search

__all__ = ["Search", "is_aperiodic", "represents_class"]
