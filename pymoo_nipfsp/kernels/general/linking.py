"""Calls from the search loops to kernels that are compiled on their own.

numba copies a callee into each of its callers and optimises it there again, which for this shop's
long kernels would be most of a first run. Called by address, each is compiled only once.
"""

from collections.abc import Callable
from typing import Any

from numba import typeof, types
from numba.extending import intrinsic

from pymoo_nipfsp.kernels.compiling import compiled


def address_of(function: Callable[..., int | None], *arguments: Any) -> int:
    """Where this process has the machine code of `function` for such arguments."""
    dispatcher: Any = compiled(function)
    signature = tuple(map(typeof, arguments))
    dispatcher.compile(signature)
    result = dispatcher.overloads[signature]
    return int(result.library.get_pointer_to_function(result.fndesc.llvm_func_name))


@intrinsic
def call(_: Any, address: Any, arguments: Any) -> Any:
    """Run the code at `address`, on a tuple of arguments of the types that `address_of` saw.

    The result is the function's integer, and means nothing if it returns none.
    """

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        convention, given = context.call_conv, tuple(arguments)
        pointer = convention.get_function_type(types.int64, given).as_pointer()
        unpacked = [builder.extract_value(values[1], index) for index in range(len(given))]
        function = builder.inttoptr(values[0], pointer)
        return convention.call_function(builder, function, types.int64, given, unpacked)[1]

    return types.int64(types.int64, arguments), emit
