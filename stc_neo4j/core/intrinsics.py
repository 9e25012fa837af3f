"""Two processor instructions that Numba has no public name for."""

from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba.extending import intrinsic

AHEAD = 12
"""How many turns of a short loop it takes for a load from memory to arrive."""


def _prefetch(context: Any, array: Any, index: Any) -> Any:
    def emit(target: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = target.make_array(array)(target, builder, arguments[0]).data
        byte, word = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [byte, word, word, word])
        address = builder.bitcast(builder.gep(data, [arguments[1]]), byte)
        # Read, keep in every cache, as data.
        call = builder.module.declare_intrinsic("llvm.prefetch", [byte], kind)
        builder.call(call, [address, word(0), word(3), word(1)])
        return target.get_dummy_value()

    return numba.void(array, numba.int64), emit


def _lowest_bit(context: Any, bits: Any) -> Any:
    def emit(target: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return numba.int64(numba.int64), emit


prefetch: Callable[[Any, int], None] = intrinsic(_prefetch)
"""In a kernel, starts loading an entry of an array into the cache. Any index is safe."""
lowest_bit: Callable[[int], int] = intrinsic(_lowest_bit)
"""In a kernel, the position of the lowest bit that is set."""
