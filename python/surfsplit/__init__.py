"""Count, find and list the copies of a small pattern in huge graphs on surfaces, exactly.

>>> import surfsplit
>>> surfsplit.count("grid4x4", "C4")
9
>>> sorted(surfsplit.find([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")], "triangle"))
['a', 'b', 'c']
"""

from ._census import census, graphlet_degrees
from ._counting import Tally, copies, count, count_all, explain, find, sample, tally, vertex_counts
from ._families import Family, family
from ._graphs import Host, Pattern, generate, read_hosts
from ._measures import (
    DistanceIndex,
    Measurement,
    cluster,
    diameter,
    distance,
    edge_connectivity,
    girth,
    measure,
    vertex_connectivity,
)
from ._native import LimitError, __version__
from ._runs import Report, RunError, merge, run

__all__ = [
    "DistanceIndex",
    "Family",
    "Host",
    "LimitError",
    "Measurement",
    "Pattern",
    "Report",
    "RunError",
    "Tally",
    "__version__",
    "census",
    "cluster",
    "copies",
    "count",
    "count_all",
    "diameter",
    "distance",
    "edge_connectivity",
    "explain",
    "family",
    "find",
    "generate",
    "girth",
    "graphlet_degrees",
    "measure",
    "merge",
    "read_hosts",
    "run",
    "sample",
    "tally",
    "vertex_connectivity",
    "vertex_counts",
]
