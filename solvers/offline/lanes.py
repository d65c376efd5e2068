"""A sum of 16-bit numbers, in saturating vector instructions that LLVM does not find by itself."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, type_callable
from numpy.typing import NDArray

Shorts = NDArray[np.uint16]
LANES, TOP = 32, 2**16 - 1


def excess(upper: Shorts, lower: Shorts) -> int:
    """The sum of max(0, upper - lower), or TOP if that is less. Rows are contiguous multiples of LANES."""
    return min(int((upper - np.minimum(upper, lower)).sum()), TOP)


def _emit_excess(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """What a kernel runs for `excess`. LLVM splits the vectors to fit whatever processor it finds."""

    def call(name: str, result: Any, *operands: Any) -> Any:
        kind = ir.FunctionType(result, [each.type for each in operands])
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}"), operands)

    shorts, word = ir.VectorType(ir.IntType(16), LANES), ir.IntType(32)
    rows = [context.make_array(signature.args[at])(context, builder, arguments[at]) for at in range(2)]
    starts = [builder.bitcast(row.data, shorts.as_pointer()) for row in rows]
    sums = cgutils.alloca_once_value(builder, ir.Constant(shorts, None))
    with cgutils.for_range(builder, builder.udiv(rows[0].nitems, rows[0].nitems.type(LANES))) as loop:
        pair = [builder.load(builder.gep(start, [loop.index]), align=2) for start in starts]
        differences = call(f"usub.sat.v{LANES}i16", shorts, *pair)
        builder.store(call(f"uadd.sat.v{LANES}i16", shorts, builder.load(sums), differences), sums)
    words = builder.zext(builder.load(sums), ir.VectorType(word, LANES))
    return call("umin.i32", word, call(f"vector.reduce.add.v{LANES}i32", word, words), word(TOP))


type_callable(excess)(lambda _: lambda upper, lower: types.int32)
lower_builtin(excess, types.Array, types.Array)(_emit_excess)
