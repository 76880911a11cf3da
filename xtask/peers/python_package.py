"""Times one task of polyenum's Python package, or of its peer. Prints the seconds for each item, and their number."""

import itertools
import random
import sys
import time
from collections.abc import Callable, Iterable

import networkx as nx
import polyenum
import sympy
from sympy.polys.matrices import DomainMatrix

complete = nx.complete_graph(10)
weighted = complete.copy()
nx.set_edge_attributes(weighted, dict(zip(weighted.edges, random.Random(0).sample(range(1000), 45))), "weight")
petersen = nx.petersen_graph()
symbols = sympy.symbols("x:7")
toeplitz = sympy.Matrix(7, 7, lambda i, j: symbols[abs(i - j)])
smaller = toeplitz[:6, :6]


def by_domain_matrix() -> sympy.Expr:
    matrix = DomainMatrix.from_Matrix(toeplitz)
    return matrix.domain.to_sympy(matrix.det())


def lightest_as_graphs() -> Iterable[nx.Graph]:
    for tree in polyenum.solutions("trees", weighted, order="weight", limit=200):
        yield nx.Graph([(*edge, weighted.edges[edge]) for edge in tree])


def count_ascending(trees: Iterable[nx.Graph]) -> int:
    weights = [tree.size("weight") for tree in itertools.islice(trees, 200)]
    if weights != sorted(weights):
        raise ValueError("the trees are out of order")
    return len(weights)


TASKS: dict[str, Callable[[], int]] = {
    "batches": lambda: sum(len(batch) for batch in polyenum.batches("trees", complete)),
    "tuples": lambda: sum(1 for _ in polyenum.solutions("trees", complete, limit=1_000_000)),
    "lightest": lambda: count_ascending(lightest_as_graphs()),
    "lightest-peer": lambda: count_ascending(nx.SpanningTreeIterator(weighted)),
    "count": lambda: sum(polyenum.count("trees", petersen) == 2000 for _ in range(2000)),
    "count-peer": lambda: sum(round(nx.number_of_spanning_trees(petersen)) == 2000 for _ in range(2000)),
    "det": lambda: len(polyenum.det(toeplitz).args),
    "det-peer": lambda: len(by_domain_matrix().args),
    "small-det": lambda: len(polyenum.det(smaller).args),
    "small-det-peer": lambda: len(smaller.det().args),
}

if __name__ == "__main__":
    times = []
    for _ in range(3):
        sympy.core.cache.clear_cache()
        started = time.perf_counter()
        items = TASKS[sys.argv[1]]()
        times.append((time.perf_counter() - started) / items)
    print(min(times), items)
