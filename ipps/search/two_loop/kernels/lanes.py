"""A vector of 32 integers for kernels, with the few operations that the search needs.

Each operation emits one LLVM vector instruction, which LLVM maps onto whatever the processor
has: AVX-512, AVX2 or NEON. A plain number stands for itself in every lane.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import models, register_model

from ipps.search.kernels.compiling import primitive
from ipps.search.kernels.numba_internals import array_address, call_llvm

WIDTH = 32


class Lanes(types.Type):  # type: ignore[misc]
    def __init__(self, element: Any) -> None:
        self.element = element
        super().__init__(f"Lanes({element})")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        bits = 1 if lanes.element == types.boolean else lanes.element.bitwidth
        super().__init__(manager, lanes, ir.VectorType(ir.IntType(bits), WIDTH))


def _as_lanes(context: Any, builder: Any, value: Any, kind: Any, lanes: Lanes) -> Any:
    """`value` as `lanes`: a number is repeated, and a vector is widened or narrowed."""
    target = context.get_value_type(lanes)
    if isinstance(kind, Lanes):
        grows = lanes.element.bitwidth - kind.element.bitwidth
        return (builder.sext if grows > 0 else builder.trunc)(value, target) if grows else value
    number = context.cast(builder, value, kind, lanes.element)
    first = builder.insert_element(ir.Constant(target, ir.Undefined), number, ir.IntType(32)(0))
    everywhere = ir.Constant(ir.VectorType(ir.IntType(32), WIDTH), None)
    return builder.shuffle_vector(first, first, everywhere)


def _address(context: Any, builder: Any, array: Any, arguments: Any, offset: Any) -> Any:
    data = array_address(context, builder, array, arguments[0])
    element = builder.gep(data, [context.cast(builder, arguments[1], offset, types.intp)])
    return builder.bitcast(element, context.get_value_type(Lanes(array.dtype)).as_pointer())


@primitive
def load(_typing: Any, array: Any, offset: Any) -> Any:
    """`array[offset : offset + WIDTH]`."""

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, array, arguments, offset), align=1)

    return Lanes(array.dtype)(array, offset), emit


@primitive
def store(_typing: Any, array: Any, offset: Any, value: Any) -> Any:
    """`array[offset : offset + WIDTH] = value`."""

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        lanes = _as_lanes(context, builder, arguments[2], value, Lanes(array.dtype))
        builder.store(lanes, _address(context, builder, array, arguments, offset), align=1)
        return context.get_dummy_value()

    return types.void(array, offset, value), emit


@primitive
def like(_typing: Any, array: Any, value: Any) -> Any:
    """`value` as lanes of the array's integer type."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _as_lanes(context, builder, arguments[1], value, signature.return_type)

    return Lanes(array.dtype)(array, value), emit


@primitive
def only(_typing: Any, lane: Any) -> Any:
    """A mask that holds in one lane, or in none if `lane` is WIDTH."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bit = builder.shl(ir.IntType(64)(1), context.cast(builder, arguments[0], lane, types.int64))
        bits = builder.trunc(bit, ir.IntType(WIDTH))
        return builder.bitcast(bits, context.get_value_type(signature.return_type))

    return Lanes(types.boolean)(lane), emit


@primitive
def where(_typing: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    lanes = chosen if isinstance(chosen, Lanes) else otherwise

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        first = _as_lanes(context, builder, arguments[1], chosen, lanes)
        second = _as_lanes(context, builder, arguments[2], otherwise, lanes)
        return builder.select(arguments[0], first, second)

    return lanes(mask, chosen, otherwise), emit


@primitive
def smallest(_typing: Any, lanes: Any) -> Any:
    """The least of all lanes, as a number."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        vector = arguments[0].type
        name = f"llvm.vector.reduce.smin.v{WIDTH}i{lanes.element.bitwidth}"
        shape = ir.FunctionType(vector.element, [vector])
        return call_llvm(builder, name, shape, arguments)

    return lanes.element(lanes), emit


def _lanewise(instruction: Callable[..., Any], mask: bool = False) -> Callable[..., Any]:
    def definition(_typing: Any, left: Any, right: Any) -> Any:
        def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
            operand = _as_lanes(context, builder, arguments[1], right, left)
            return instruction(builder, arguments[0], operand)

        return (Lanes(types.boolean) if mask else left)(left, right), emit

    return primitive(definition)


add = _lanewise(lambda builder, a, b: builder.add(a, b))
multiply = _lanewise(lambda builder, a, b: builder.mul(a, b))
xor = _lanewise(lambda builder, a, b: builder.xor(a, b))
shift_right = _lanewise(lambda builder, a, b: builder.lshr(a, b))
maximum = _lanewise(lambda builder, a, b: builder.select(builder.icmp_signed(">", a, b), a, b))
minimum = _lanewise(lambda builder, a, b: builder.select(builder.icmp_signed("<", a, b), a, b))
less = _lanewise(lambda builder, a, b: builder.icmp_signed("<", a, b), mask=True)
equal = _lanewise(lambda builder, a, b: builder.icmp_signed("==", a, b), mask=True)
