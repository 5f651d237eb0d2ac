import math
from collections import Counter
from itertools import islice

import networkx as nx
import numpy as np
import pytest

import surfsplit
from oracle import PATTERNS, all_copies, random_host, subgraph, through


def test_a_large_file_has_the_counts_of_its_host(tmp_path):
    path = tmp_path / "grid.txt"
    nx.write_edgelist(nx.convert_node_labels_to_integers(nx.grid_2d_graph(140, 140)), path, data=False)
    patterns = ["C4", "C6", "2K2"]
    assert surfsplit.count_all(path, patterns) == surfsplit.count_all(surfsplit.Host(path), patterns)
    assert surfsplit.count(path, "C4") == 139**2


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("induced", [False, True])
@pytest.mark.parametrize("spec", PATTERNS)
def test_answers_agree_with_brute_force_in_the_callers_nodes(spec, induced, seed):
    host, pattern = random_host(seed), PATTERNS[spec]
    options = {"induced": induced, "engine": ["auto", "dp", "search"][seed], "threads": seed}
    expected = all_copies(host, pattern, induced)

    assert surfsplit.count(host, spec, **options) == surfsplit.count(host, pattern, **options) == len(expected)
    listed = [subgraph(pattern, row) for row in surfsplit.copies(host, pattern, **options)]
    assert Counter(listed) == Counter(expected)
    found = surfsplit.find(host, pattern, **options)
    assert subgraph(pattern, found) in expected if expected else found is None
    drawn = surfsplit.sample(host, pattern, 20, seed=seed, **options)
    assert len(drawn) == (20 if expected else 0)
    assert {subgraph(pattern, row) for row in drawn} <= expected

    by_vertex, by_edge = through(expected)
    assert surfsplit.vertex_counts(host, pattern, **options).tolist() == [by_vertex[v] for v in host]
    edges = surfsplit.tally(host, pattern, per="edge", **options)
    counted = dict(zip(map(frozenset, edges.items), edges.counts[:, 0], strict=True))
    assert counted == {frozenset(edge): by_edge[frozenset(edge)] for edge in host.edges}


def test_results_hold_the_very_objects():
    nodes = [object() for _ in range(3)]
    assert set(map(id, surfsplit.find(nx.cycle_graph(nodes), "C3"))) == set(map(id, nodes))


def test_huge_counts_are_exact_integers():
    star = nx.star_graph(200)
    count = surfsplit.count(star, "K1,20")
    assert type(count) is int
    assert count == math.comb(200, 20) > 2**64
    assert surfsplit.vertex_counts(star, "K1,20").tolist() == [count] + [math.comb(199, 19)] * 200


def test_orbits_split_the_counts_by_role():
    found = surfsplit.tally(nx.star_graph("hxyz"), "a-b,b-c", orbits=True)
    assert (found.items, found.columns) == (tuple("hxyz"), ["orbit_a", "orbit_b"])
    assert found.counts.tolist() == [[0, 3], [2, 0], [2, 0], [2, 0]]
    assert found.counts.dtype == np.int64
    assert found.counts.flags.writeable


def test_count_all_counts_each_pattern():
    assert surfsplit.count_all("K5", ["C3", nx.cycle_graph(4), surfsplit.Pattern("K5")]) == [10, 15, 1]
    assert surfsplit.count_all("K5", []) == []


def test_the_papers_route_gives_the_same_count():
    assert surfsplit.count("grid4x4", "2C4", engine="dp", decomposition="surface", merge="dpt") == 16
    with pytest.raises(ValueError, match="needs a drawing"):
        surfsplit.count("K6", "C4", decomposition="surface")
    with pytest.raises(ValueError, match="use product or dpt"):
        surfsplit.count("K4", "C4", merge="sum")


def test_copies_are_lazy_and_span_batches():
    endless = surfsplit.copies("K40", "P12", engine="search")
    assert len(set(islice(endless, 20_000))) == 20_000
    endless.close()
    assert next(endless, None) is None


def test_only_a_seed_fixes_a_sample():
    def draw(**options):
        return surfsplit.sample("grid6x6", "P4", 30, **options)

    assert draw(seed=1, threads=1) == draw(seed=1, threads=3) != draw(seed=2)
    assert draw() != draw()


def test_labels_restrict_copies():
    host, pattern = random_host(1), nx.path_graph("abc")
    nx.set_node_attributes(host, {v: "BN"[at % 2] for at, v in enumerate(host)}, "element")
    nx.set_edge_attributes(host, {edge: at % 2 for at, edge in enumerate(host.edges)}, "order")
    pattern.nodes["b"]["element"], pattern.edges["a", "b"]["order"] = "N", 1

    def fits(theirs, ours):
        return ours.items() <= theirs.items()

    expected = len(all_copies(host, pattern, node_match=fits, edge_match=fits))
    assert 0 < expected < surfsplit.count(host, "P3")
    labels = {"vertex_label": "element", "edge_label": "order"}
    labelled = surfsplit.Host(host, **labels)
    assert surfsplit.count(labelled, surfsplit.Pattern(pattern, **labels)) == expected
    assert surfsplit.count(labelled, "a-[1]-b:N,b-c") == expected
    mixed = sum(host.nodes[u]["element"] != host.nodes[v]["element"] for u, v in host.edges)
    assert surfsplit.count(labelled, "K2", colourful=True) == mixed


def test_embedded_copies_are_drawn_as_the_pattern_is():
    fan = surfsplit.Host([(0, 1, 2), (0, 2, 3), (0, 3, 4), (0, 4, 1)])
    assert surfsplit.count(fan, "W4", embedded=True) == 1


def test_explain_gives_the_plan():
    plan = surfsplit.explain("grid9x9", "C4", engine="dp")
    assert (plan["layers"], plan["linear_bound"]) == (17, True)
