"""Loading the kernels ahead of their use, for whoever times them."""

import numpy as np

from vuza.jit import always_compile
from vuza.methods.interface import Task
from vuza.methods.split.method import Split
from vuza.verify.complements import verify_normal_forms


def load_kernels(task: Task) -> None:
    """Load or compile those of `split` for this task, and the verifier's. Nothing is interpreted afterwards."""
    always_compile()
    Split().prepare(task)
    for dtype in (np.uint16, np.int64):
        verify_normal_forms(2, [0, 1], np.zeros((1, 1), dtype=dtype))
