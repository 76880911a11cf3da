"""Times Graphillion on the edge list on standard input, in the order given.

The arguments are the family, the chance of an edge, and the corners. Prints seconds, the answer, and peak megabytes.
"""

import sys
from collections.abc import Callable

from graphillion import GraphSet
from timing import least_time, peak_megabytes

family, chance = sys.argv[1], float(sys.argv[2])
corners = [int(corner) + 1 for corner in sys.argv[3:]]
edges = [(int(one) + 1, int(other) + 1) for one, other in map(str.split, sys.stdin)]
vertices = sorted({vertex for edge in edges for vertex in edge})

FAMILIES: dict[str, Callable[[], float]] = {
    "paths": lambda: GraphSet.paths(*corners[:2]).len(),
    "Hamiltonian cycles": lambda: GraphSet.cycles(is_hamilton=True).len(),
    "all matchings": lambda: GraphSet.graphs(degree_constraints=dict.fromkeys(vertices, range(2))).len(),
    "reliability": lambda: GraphSet.reliability(dict.fromkeys(edges, chance), vertices),
    "rooted forests": lambda: GraphSet.forests(corners, is_spanning=True).len(),
}


def answer() -> float:
    GraphSet.set_universe(edges, traversal="as-is")
    return FAMILIES[family]()


print(*least_time(answer), peak_megabytes())
