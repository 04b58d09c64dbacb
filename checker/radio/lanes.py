"""Vectors of eight single-precision numbers, for kernels whose loops are too short for the compiler to vectorise.

These functions work only inside a kernel. An array is contiguous and of float32, and a place in it counts elements
from its start. Nothing checks a place, so pad each array to a whole number of vectors.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

LANES = 8
_VECTOR = ir.VectorType(ir.FloatType(), LANES)


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__(name="lanes")


register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def padded(count: int, vectors: int = 1) -> int:
    """The next multiple of so many vectors. This one is for use outside kernels."""
    return count + -count % (vectors * LANES)


def _is_plain(array: Any) -> bool:
    return isinstance(array, types.Array) and array.dtype == types.float32 and array.layout == "C"


def _address(context: Any, builder: Any, kind: Any, array: Any, place: Any) -> Any:
    first = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(first, [place]), _VECTOR.as_pointer())


def _load(_: Any, array: Any, place: Any) -> Any:
    def code(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, array, *values), align=4)

    return (_Lanes()(array, types.intp), code) if _is_plain(array) else None


def _store(_: Any, array: Any, place: Any, lanes: Any) -> Any:
    def code(context: Any, builder: Any, _: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, array, *values[:2]), align=4)
        return context.get_dummy_value()

    return (types.none(array, types.intp, _Lanes()), code) if _is_plain(array) else None


def _each(_: Any, number: Any) -> Any:
    def code(context: Any, builder: Any, _: Any, values: Any) -> Any:
        first = builder.insert_element(_VECTOR(None), values[0], cgutils.int32_t(0))
        return builder.shuffle_vector(first, first, ir.VectorType(cgutils.int32_t, LANES)(None))

    return _Lanes()(types.float32), code


def _times(_: Any, first: Any, second: Any) -> Any:
    return _Lanes()(_Lanes(), _Lanes()), lambda context, builder, _, values: builder.fmul(*values)


def _plus_product(_: Any, total: Any, first: Any, second: Any) -> Any:
    def code(context: Any, builder: Any, _: Any, values: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR] * 3)
        fused = cgutils.get_or_insert_function(builder.module, kind, f"llvm.fmuladd.v{LANES}f32")
        return builder.call(fused, [values[1], values[2], values[0]])

    return _Lanes()(_Lanes(), _Lanes(), _Lanes()), code


load: Any = intrinsic(_load)  # load(array, place)
store: Any = intrinsic(_store)  # store(array, place, lanes)
each: Any = intrinsic(_each)  # each(number): the number in every lane
times: Any = intrinsic(_times)  # times(first, second)
plus_product: Any = intrinsic(_plus_product)  # plus_product(total, first, second): total + first × second
