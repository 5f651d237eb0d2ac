"""All connected patterns of one size at once."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Unpack

from . import _native
from ._counting import counts_of
from ._graphs import as_host
from ._options import Engine, Graph, Limits, control_of, unsigned

if TYPE_CHECKING:
    from numpy.typing import NDArray


def census(
    host: Graph, size: int, *, induced: bool = False, engine: Engine = "auto", **limits: Unpack[Limits]
) -> dict[str, int]:
    """The count of each connected pattern with `size` vertices, by its spec: a name, or "g6:" and its graph6.

    >>> census("K4", 3)
    {'P3': 12, 'C3': 4}
    """
    control = control_of(limits)
    return dict(_native.census(as_host(host, control)._host, unsigned(size, "size", 32), induced, engine, control))


def graphlet_degrees(host: Graph, size: int, *, engine: Engine = "auto", **limits: Unpack[Limits]) -> NDArray[Any]:
    """How often each vertex lies in each orbit of the induced connected patterns with 2 to `size` vertices.

    Rows are in the order of `Host.nodes`, and the first 73 columns are numbered as in ORCA.

    >>> graphlet_degrees("a-b,b-c", 3).tolist()
    [[1, 1, 0, 0], [2, 0, 1, 0], [1, 1, 0, 0]]
    """
    control = control_of(limits)
    host = as_host(host, control)
    return counts_of(_native.graphlet_degrees(host._host, unsigned(size, "size", 32), engine, control))
