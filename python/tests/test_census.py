import networkx as nx
import pytest

import surfsplit
from oracle import all_copies, random_host


@pytest.mark.parametrize("induced", [False, True])
def test_each_key_is_a_spec_with_its_brute_force_count(induced):
    host = random_host(0)
    found = surfsplit.census(host, 5, induced=induced)
    assert len(found) == 21
    assert found == {spec: len(all_copies(host, nx.Graph(surfsplit.Pattern(spec).edges), induced)) for spec in found}


def test_graphlet_degrees_follow_the_callers_nodes():
    host = random_host(1)
    degrees = surfsplit.graphlet_degrees(host, 4)
    assert degrees.shape == (10, 15)
    assert degrees[:, [0, 3]].tolist() == [[host.degree[v], nx.triangles(host)[v]] for v in host]


def test_a_size_out_of_range_is_refused():
    with pytest.raises(ValueError, match="not 99"):
        surfsplit.census("K4", 99)
