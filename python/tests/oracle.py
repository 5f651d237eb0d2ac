"""Copies by brute force, and hosts to try them on."""

import random
from collections import Counter

import networkx as nx
from networkx.algorithms.isomorphism import GraphMatcher

PATTERNS = {
    "C4": nx.cycle_graph(4),
    "P4": nx.path_graph(4),
    "paw": nx.Graph(["ab", "bc", "ca", "cd"]),
    "2K2": nx.Graph([(0, 1), (2, 3)]),
    "P3+K1": nx.disjoint_union(nx.path_graph(3), nx.empty_graph(1)),
}


def random_host(seed):
    """Its nodes are of several types, in no particular order, and one is isolated."""
    rng = random.Random(seed)
    nodes = [7, -1, 10**30, "7", "a b", (0, 1), (1, 0), frozenset({2}), 2.5, "é"]
    rng.shuffle(nodes)
    host = nx.empty_graph(nodes)
    lonely = rng.randrange(len(nodes))
    others = nodes[:lonely] + nodes[lonely + 1 :]
    host.add_edges_from((others[u], others[v]) for u, v in nx.gnm_random_graph(9, 16, seed).edges)
    return host


def subgraph(pattern, row):
    image = dict(zip(pattern, row, strict=True))
    return frozenset(row), frozenset(frozenset((image[u], image[v])) for u, v in pattern.edges)


def all_copies(host, pattern, induced=False, **matching):
    matcher = GraphMatcher(host, pattern, **matching)
    maps = matcher.subgraph_isomorphisms_iter() if induced else matcher.subgraph_monomorphisms_iter()
    inverses = ({ours: theirs for theirs, ours in found.items()} for found in maps)
    return {subgraph(pattern, [inverse[v] for v in pattern]) for inverse in inverses}


def through(copies):
    """The copies through each vertex, and through each edge."""
    return Counter(v for vertices, _ in copies for v in vertices), Counter(e for _, edges in copies for e in edges)
