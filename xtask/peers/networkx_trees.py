"""Times networkx on the lightest spanning trees of the weighted edge list on standard input.

The argument is how many. Prints seconds and the sum of their weights.
"""

import itertools
import sys

import networkx
from timing import least_time


def main() -> None:
    graph = networkx.parse_edgelist(sys.stdin, data=[("weight", int)])

    def total_weight() -> int:
        trees = itertools.islice(networkx.SpanningTreeIterator(graph), int(sys.argv[1]))
        return sum(int(tree.size("weight")) for tree in trees)

    print(*least_time(total_weight))


main()
