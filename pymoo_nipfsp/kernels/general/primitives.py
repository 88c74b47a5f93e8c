"""Operations that take a number or a vector alike, so that a rule is written once for both."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from pymoo_nipfsp.kernels.vectors import VectorType

_INDEX = ir.IntType(32)


def _data(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return context.make_array(signature.args[0])(context, builder, values[0]).data


@intrinsic
def item(_: Any, array: Any, index: Any) -> Any:
    """`array.flat[index]`, without the test for a negative index that numba would add."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        value = builder.load(builder.gep(_data(context, builder, signature, values), [values[1]]))
        return context.cast(builder, value, array.dtype, types.int64)

    return types.int64(array, types.int64), emit


@intrinsic
def put(_: Any, array: Any, index: Any, value: Any) -> Any:
    """`array.flat[index] = value`, likewise."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        place = builder.gep(_data(context, builder, signature, values), [values[1]])
        builder.store(context.cast(builder, values[2], types.int64, array.dtype), place)
        return context.get_dummy_value()

    return types.none(array, types.int64, types.int64), emit


@intrinsic
def entry(_: Any, array: Any, width: Any, row: Any, column: Any) -> Any:
    """`array.flat[row * width + column]`, for two numbers, or element by element of two vectors."""
    is_vector = isinstance(row, VectorType)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data, (size, rows, columns) = _data(context, builder, signature, values), values[1:]
        if not is_vector:
            value = builder.load(builder.gep(data, [builder.add(builder.mul(rows, size), columns)]))
            return context.cast(builder, value, array.dtype, types.int64)
        indices = ir.VectorType(_INDEX, row.count)
        resize = builder.trunc if row.bits > 32 else builder.zext
        sizes = builder.insert_element(indices(None), builder.trunc(size, _INDEX), _INDEX(0))
        sizes = builder.shuffle_vector(sizes, sizes, indices([0] * row.count))
        places = builder.add(builder.mul(resize(rows, indices), sizes), resize(columns, indices))
        result = row.llvm(ir.Undefined)
        for element in map(_INDEX, range(row.count)):
            place = builder.zext(builder.extract_element(places, element), ir.IntType(64))
            result = builder.insert_element(
                result, builder.load(builder.gep(data, [place])), element
            )
        return result

    operand = row if is_vector else types.int64
    return operand(array, types.int64, operand, operand), emit


@intrinsic
def anywhere(_: Any, condition: Any) -> Any:
    """Whether a comparison holds for any element."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        flags = ir.IntType(condition.count if isinstance(condition, VectorType) else 1)
        return builder.icmp_unsigned("!=", builder.bitcast(values[0], flags), flags(0))

    return types.boolean(condition), emit
