from itertools import combinations

import networkx as nx
import pytest

import surfsplit
from surfsplit import Family, Host, family

GRAPH = nx.wheel_graph(["hub", (0, 0), 3, "x", 1])
SUBSETS = [edges for size in range(9) for edges in combinations(GRAPH.edges, size)]


def unordered(edges):
    return frozenset(map(frozenset, edges))


def test_members_agree_with_brute_force():
    forests = family(GRAPH, forbid=[nx.cycle_graph(3)])
    expected = {unordered(edges) for edges in SUBSETS if not nx.cycle_basis(nx.Graph(edges))}
    assert set(map(unordered, forests)) == expected
    assert forests.count() == len(expected)
    assert forests.counts_by_size() == [sum(len(member) == size for member in expected) for size in range(5)]
    assert all((edges in forests) == (unordered(edges) in expected) for edges in SUBSETS)
    assert [("hub", "nowhere")] not in forests
    assert set(map(unordered, forests.sample(50, seed=1))) <= expected
    assert len(forests.largest()) == 4


def test_set_operations_need_one_host():
    cycles, triangles = family(GRAPH, subdivisions_of="C3"), family(GRAPH, copies_of="C3")
    assert [(cycles | triangles).count(), (cycles & triangles).count(), (cycles - triangles).count()] == [13, 4, 9]
    assert not triangles - cycles
    with pytest.raises(ValueError, match="different hosts"):
        family(nx.path_graph("abc"), "planar") | family(nx.path_graph("bac"), "planar")


def test_the_heaviest_forest_is_a_maximum_spanning_tree():
    graph = GRAPH.copy()
    weights = {edge: 1 + at * 5 % 8 for at, edge in enumerate(graph.edges)}
    nx.set_edge_attributes(graph, weights, "weight")
    expected = unordered(nx.maximum_spanning_tree(graph).edges)
    assert unordered(family(Host(graph, edge_weight="weight"), forbid="C3").heaviest()) == expected
    assert unordered(family(graph, forbid="C3").heaviest(weights)) == expected
    with pytest.raises(ValueError, match="no edge weights"):
        family(graph, forbid="C3").heaviest()


def test_a_saved_family_gets_its_nodes_back(tmp_path):
    cacti = family(GRAPH, "cactus")
    cacti.save(tmp_path / "cacti.ssdd")
    assert list(Family.load(tmp_path / "cacti.ssdd", nodes=GRAPH)) == list(cacti)


def test_exactly_one_family_is_chosen():
    with pytest.raises(TypeError, match="exactly one"):
        surfsplit.family("K4", "planar", copies_of="C3")
