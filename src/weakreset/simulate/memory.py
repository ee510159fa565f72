"""Arrays placed in memory so as to suit vector loads. Their placement changes no result."""

import math

import numpy as np

from weakreset.simulate.interface import Array

_LINE, _PAGE = 64, 4096  # bytes


def aligned(kind: np.dtype, shape: tuple[int, ...], offset: int = 0) -> Array:
    """Zeros that start `offset` bytes into a page. With 0, no load straddles two cache lines."""
    size = kind.itemsize * math.prod(shape)
    memory = np.zeros(size + _PAGE, np.uint8)
    skip = (offset - memory.ctypes.data) % _PAGE
    return memory[skip : skip + size].view(kind).reshape(shape)


def on_a_line(array: Array) -> Array:
    """A copy that starts a cache line."""
    copy = aligned(array.dtype, array.shape)
    copy[...] = array
    return copy


def spaced(fields: Array) -> Array:
    """A copy of a lattice's flat fields, in which the first site of each row starts a cache line.

    A CPU stalls a load that lies a whole number of pages from a recent store, as it would between
    rows of 2048 sites. So long rows are padded until they differ by a quarter of a page.
    """
    cells, size = fields.shape[-1], fields.itemsize
    period = (_PAGE if cells * size > _PAGE else _LINE) // size
    length = cells + (_PAGE // 4 // size - cells) % period
    copy = aligned(fields.dtype, (*fields.shape[:-1], length), -size)  # cell 0 is a ghost
    copy[..., :cells] = fields
    return copy


def scratch_for(field: Array) -> Array:
    """Zeros in the shape of one `spaced` field, and placed between the rows of all of them."""
    return aligned(field.dtype, field.shape, _PAGE // 8 - field.itemsize)
