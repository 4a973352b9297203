"""Compiled loops."""

# Numba's cache has no annotations.
# mypy: allow-untyped-calls

from collections.abc import Callable
from contextlib import suppress
from pickle import UnpicklingError
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., object])
CACHE_FAULTS = (OSError, EOFError, UnpicklingError)


class _OptionalCache(FunctionCache):
    """Numba's cache, except that a full disk or a damaged file only costs compiling again."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(*CACHE_FAULTS):
            return super().load_overload(signature, context)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except CACHE_FAULTS:
            # The index is written first, and may now name a file that holds older code.
            with suppress(OSError):
                self.flush()


def kernel(function: Function) -> Function:
    """Compile a hot loop.

    Kernels release the GIL and run on ordinary threads: Numba's own parallel mode can abort a
    process that forks or calls it from two threads. Fast math excludes the flags that assume
    finite values, because scores use -inf.
    """
    fast = {"reassoc", "contract", "arcp", "nsz"}
    compiled: Any = numba.njit(nogil=True, fastmath=fast, error_model="numpy")(function)
    with suppress(RuntimeError, OSError):  # there is no folder that can be written to
        compiled._cache = _OptionalCache(function)  # what `cache=True` does with Numba's own
    return cast(Function, compiled)


def _count_bits(context: Any, word: Any) -> Any:
    return numba.int64(numba.uint64), lambda _context, builder, _types, words: builder.ctpop(*words)


# For use in kernels: the processor's own count of the ones in a 64-bit word.
count_bits = cast(Callable[[Any], int], intrinsic(_count_bits))
