"""What the options of a question ask of the weights."""

from typing import Literal

from ._doubts import doubt
from ._posed import Posed
from ._shards import checked_shard

Order = Literal["weight", "weight-desc"]


def order_of(order: Order | None, optimal: bool) -> str | None:
    if order not in (None, "weight", "weight-desc"):
        raise ValueError(f"order must be 'weight' or 'weight-desc', not {order!r}")
    if optimal:
        return "heaviest" if order == "weight-desc" else "lightest"
    return order and {"weight": "ascending", "weight-desc": "descending"}[order]


def weighting_of(weighted: bool | None, optimal: bool, order: Order | None, reliability: bool) -> str:
    if reliability and (weighted or optimal):
        raise ValueError("reliability excludes weighted and optimal")
    if weighted and optimal:
        raise ValueError("weighted and optimal exclude each other")
    if order is not None and not optimal:
        raise ValueError("here order only says which end optimal means")
    if reliability:
        return "reliability"
    return order_of(order, optimal) or ("product" if weighted else "uniform")


def shard_of(posed: Posed, shard: tuple[int, int], use: str | None) -> tuple[int, int]:
    if use not in (None, "uniform"):
        raise ValueError("a shard takes no weights and no order")
    checked = checked_shard(posed.problem, shard)
    if posed.edges.is_in_set_order and not all(isinstance(vertex, int) for vertex in posed.edges.vertices):
        doubt(
            "the order of this graph may differ between processes, and then its shards do not add up; "
            "the jobs of shards() carry one order"
        )
    return checked
