from itertools import combinations, pairwise

import networkx as nx
import pytest

import surfsplit
from oracle import random_host


@pytest.fixture(params=range(3))
def graph(request):
    host = random_host(request.param)
    return host.subgraph(max(nx.connected_components(host), key=len)).copy()


def test_values_agree_with_networkx(graph):
    assert surfsplit.girth(graph) == nx.girth(graph)
    assert surfsplit.diameter(graph) == nx.diameter(graph)
    assert surfsplit.vertex_connectivity(graph) == nx.node_connectivity(graph)
    assert surfsplit.edge_connectivity(graph) == nx.edge_connectivity(graph)
    assert surfsplit.cluster(graph, 5) == max(graph.subgraph(nodes).size() for nodes in combinations(graph, 5))


def test_witnesses_are_the_callers_nodes(graph):
    cycle = surfsplit.measure(graph, "girth").vertices
    assert len(cycle) == nx.girth(graph)
    assert nx.is_path(graph, [*cycle, cycle[0]])
    graph.remove_edges_from(surfsplit.measure(graph, "connectivity", edge=True).edges)
    assert not nx.is_connected(graph)


def test_distances_agree_with_networkx(graph):
    host = surfsplit.Host(graph)
    index = surfsplit.DistanceIndex(host, max=2)
    for u, v in combinations(graph, 2):
        length = nx.shortest_path_length(graph, u, v)
        assert surfsplit.distance(host, u, v) == length
        assert surfsplit.distance(host, u, v, max=2) == index.distance(u, v) == (length if length <= 2 else None)
        if (path := index.path(u, v)) is not None:
            assert (path[0], path[-1], len(path)) == (u, v, length + 1)
            assert all(graph.has_edge(*step) for step in pairwise(path))
        assert (path is None) == (length > 2)
    with pytest.raises(ValueError, match="no vertex 'nowhere'"):
        index.distance("nowhere", u)


def test_variants_reach_the_engine():
    octahedron = nx.octahedral_graph()
    assert surfsplit.girth(nx.path_graph(4)) is None
    assert surfsplit.girth(octahedron, nonfacial=True) == 4
    found = surfsplit.measure(octahedron, "girth", separating=True)
    assert {*found.vertices, *found.separated} == set(octahedron)
    assert surfsplit.edge_connectivity(nx.MultiGraph([(0, 1)] * 3), multi=True) == 3
    assert [surfsplit.cluster("2K3", 6, connected=connected) for connected in (False, True)] == [6, None]
    with pytest.raises(ValueError, match="`size` applies only"):
        surfsplit.measure("K3", "girth", size=3)
