"""Compiled loops."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., object])


def kernel(function: Function) -> Function:
    """Compile a hot loop.

    Kernels release the GIL and run on ordinary threads: Numba's own parallel mode can abort a
    process that forks or calls it from two threads. Fast math excludes the flags that assume
    finite values, because scores use -inf.
    """
    fast = {"reassoc", "contract", "arcp", "nsz"}
    compiled = numba.njit(cache=True, nogil=True, fastmath=fast, error_model="numpy")(function)
    return cast(Function, compiled)
