"""A 64-byte vector of integers or 32-bit floats for numba, on LLVM's portable vector types.

LLVM turns one vector into one AVX-512 register, two AVX2 ones, or four of SSE or NEON. Vectors
take `+ - * & < > <= >= ==`, `max`, `min` and `where`, and a scalar operand stands for a vector
of copies. Sums of integers wrap around.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable
from numpy.typing import DTypeLike, NDArray

BYTES = 64
WIDE = BYTES // 8
"""How many 64-bit numbers a vector holds."""
FLOATS = BYTES // 4
"""How many floats a vector holds."""


class VectorType(types.Type):
    """`count` numbers of `bits` bits. A comparison's result has one bit per element."""

    def __init__(self, bits: int, count: int, is_float: bool = False) -> None:
        self.bits, self.count, self.is_float = bits, count, is_float
        self.llvm = ir.VectorType(ir.FloatType() if is_float else ir.IntType(bits), count)
        super().__init__(f"Vector({self.llvm})")


@register_model(VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: VectorType) -> None:
        super().__init__(manager, vector, vector.llvm)


WIDE_VECTOR = VectorType(64, WIDE)


def aligned_zeros(shape: tuple[int, ...], dtype: DTypeLike) -> NDArray:
    """An array that starts on a cache line, and shares none with another thread's arrays."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    raw = np.zeros(size + 2 * BYTES, dtype=np.uint8)
    offset = -raw.ctypes.data % BYTES
    return raw[offset : offset + size].view(dtype).reshape(shape)


def whole_vectors(values: NDArray) -> NDArray[np.float32]:
    """An aligned copy in 32-bit floats, whose last axis is filled up to whole vectors."""
    *shape, count = values.shape
    floats = aligned_zeros((*shape, max(1, -(-count // FLOATS)) * FLOATS), np.float32)
    floats[..., :count] = values
    return floats


def shuffle(builder: Any, first: Any, second: Any, picks: list[int]) -> Any:
    """Emit the vector of the elements `picks` of `first` and `second` laid end to end."""
    mask = ir.Constant(ir.VectorType(ir.IntType(32), len(picks)), picks)
    return builder.shuffle_vector(first, second, mask)


def _spread(context: Any, builder: Any, value: Any, given: Any, vector: VectorType) -> Any:
    if isinstance(given, VectorType):
        return value
    wanted = types.float32 if vector.is_float else types.Integer.from_bitwidth(vector.bits)
    element = context.cast(builder, value, given, wanted)
    first = builder.insert_element(vector.llvm(ir.Undefined), element, ir.IntType(32)(0))
    return shuffle(builder, first, first, [0] * vector.count)


def _define(function: Any, emit: Callable[[Any, Any, Any], Any], compares: bool = False) -> None:
    @type_callable(function)
    def _(context: Any) -> Any:
        def typer(left: Any, right: Any) -> VectorType | None:
            vectors = {each for each in (left, right) if isinstance(each, VectorType)}
            if len(vectors) != 1:
                return None
            (vector,) = vectors
            return VectorType(1, vector.count) if compares else vector

        return typer

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = next(each for each in signature.args if isinstance(each, VectorType))
        left, right = (
            _spread(context, builder, value, given, vector)
            for value, given in zip(values, signature.args, strict=True)
        )
        return emit(builder, left, right)

    lower_builtin(function, VectorType, VectorType)(lower)
    lower_builtin(function, VectorType, types.Number)(lower)
    lower_builtin(function, types.Number, VectorType)(lower)


def _holds_floats(value: Any) -> bool:
    return isinstance(value.type.element, ir.FloatType)


def arithmetic(name: str) -> Callable[[Any, Any, Any], Any]:
    """An emitter of the elementwise "add", "sub" or "mul"."""

    def emit(builder: Any, left: Any, right: Any) -> Any:
        if _holds_floats(left):
            return getattr(builder, f"f{name}")(left, right, flags=["contract"])
        return getattr(builder, name)(left, right)

    return emit


def _comparison(sign: str) -> Callable[[Any, Any, Any], Any]:
    def emit(builder: Any, left: Any, right: Any) -> Any:
        compare = builder.fcmp_ordered if _holds_floats(left) else builder.icmp_signed
        return compare(sign, left, right)

    return emit


def choice(sign: str) -> Callable[[Any, Any, Any], Any]:
    """An emitter of the elementwise maximum for ">", or minimum for "<"."""
    return lambda builder, a, b: builder.select(_comparison(sign)(builder, a, b), a, b)


for _function, _emit in {
    operator.add: arithmetic("add"),
    operator.iadd: arithmetic("add"),
    operator.sub: arithmetic("sub"),
    operator.isub: arithmetic("sub"),
    operator.mul: arithmetic("mul"),
    operator.and_: ir.IRBuilder.and_,
    operator.rshift: ir.IRBuilder.ashr,
    max: choice(">"),
    min: choice("<"),
}.items():
    _define(_function, _emit)
for _name, _sign in {"lt": "<", "gt": ">", "le": "<=", "ge": ">=", "eq": "=="}.items():
    _define(getattr(operator, _name), _comparison(_sign), compares=True)


@intrinsic
def where(_: Any, condition: Any, chosen: Any, other: Any) -> Any:
    """`chosen` where `condition` holds, else `other`: for vectors, or for three scalars."""
    vectors = [each for each in (chosen, other) if isinstance(each, VectorType)]
    if isinstance(condition, VectorType):
        result = vectors[0] if vectors else WIDE_VECTOR
    else:
        result = vectors[0] if vectors else types.int64

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        convert = _spread if isinstance(result, VectorType) else type(context).cast
        options = [convert(context, builder, values[i], signature.args[i], result) for i in (1, 2)]
        return builder.select(values[0], *options)

    return result(condition, chosen, other), emit


def full_vector(array: Any) -> VectorType:
    """The vector type for an array type's elements."""
    bits = array.dtype.bitwidth
    return VectorType(bits, BYTES * 8 // bits, array.dtype == types.float32)


def address(context: Any, builder: Any, signature: Any, values: Any, vector: VectorType) -> Any:
    """Emit a pointer to the vector at `array[index]`, which are a call's first two arguments.

    A tuple indexes the first element. A bare number counts whole vectors from the array's start,
    which needs no multiplication by a shape that is known only at run time.
    """
    array_type, index_type = signature.args[:2]
    array = context.make_array(array_type)(context, builder, values[0])
    if isinstance(index_type, types.Integer):
        row = context.cast(builder, values[1], index_type, types.intp)
        return builder.gep(builder.bitcast(array.data, vector.llvm.as_pointer()), [row])
    index = [
        context.cast(builder, value, given, types.intp)
        for value, given in zip(cgutils.unpack_tuple(builder, values[1]), index_type, strict=True)
    ]
    element = cgutils.get_item_pointer(context, builder, array_type, array, index)
    return builder.bitcast(element, vector.llvm.as_pointer())


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """The vector that starts at `array[index]`; see `address`."""
    vector = full_vector(array)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(address(context, builder, signature, values, vector), align=1)

    return vector(array, index), emit


@intrinsic
def load_wide(_: Any, array: Any, index: Any) -> Any:
    """The eight numbers that start at `array[index]`, widened to 64 bits."""
    narrow = VectorType(array.dtype.bitwidth, WIDE)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        loaded = builder.load(address(context, builder, signature, values, narrow), align=1)
        return loaded if narrow.bits == 64 else builder.sext(loaded, WIDE_VECTOR.llvm)

    return WIDE_VECTOR(array, index), emit


@intrinsic
def store(_: Any, array: Any, index: Any, value: Any) -> Any:
    """Write a vector, or copies of a scalar, from `array[index]` on."""
    vector = full_vector(array)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        spread = _spread(context, builder, values[2], value, vector)
        builder.store(spread, address(context, builder, signature, values, vector), align=1)
        return context.get_dummy_value()

    return types.none(array, index, value), emit


@intrinsic
def copies(_: Any, array: Any, value: Any) -> Any:
    """A vector of `array`'s element type with `value` in every element."""
    vector = full_vector(array)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _spread(context, builder, values[1], value, vector)

    return vector(array, value), emit


@intrinsic
def counting(_: Any, array: Any) -> Any:
    """The vector 0, 1, 2, ... of `array`'s element type."""
    vector = full_vector(array)
    return vector(array), lambda *_: vector.llvm(list(range(vector.count)))
