"""The attributes and labels of the graphs of networkx, igraph, rustworkx, NetworKit and PyG."""

import igraph
import networkx as nx
import numpy as np
import pytest
import rustworkx
from graph_files import attribute_of, labels_of, rows_of

from sandslash_compiler.graph import Graph
from sandslash_compiler.io.reading import as_graph

AGES = {0: 30, 1: 41, 2: 5, 3: 18}
ROWS = [(3, 0, 0.7), (0, 1, 2), (1, 2, 0.1)]


class NetworKitGraph:
    """What we use of NetworKit's, with the node 4 deleted."""

    def iterNodes(self):
        return iter([*AGES, 5])

    def iterEdges(self):
        return (row[:2] for row in ROWS)

    def iterEdgesWeights(self):
        return iter(ROWS)

    def isWeighted(self):
        return True

    def isDirected(self):
        return True


class Data:
    """What we use of PyTorch Geometric's."""

    num_nodes = len(AGES)

    def __init__(self, **tensors):
        vars(self).update(tensors, edge_index=np.array([row[:2] for row in ROWS]).T)

    def keys(self):
        return list(vars(self))

    def __getitem__(self, key):
        return vars(self)[key]


class OldData(Data):
    keys = property(Data.keys)


def of_networkx():
    graph = nx.DiGraph()
    graph.add_nodes_from((v, {"age": float(age)}) for v, age in AGES.items())
    graph.add_weighted_edges_from(ROWS)
    return graph


def of_igraph():
    return igraph.Graph.from_networkx(of_networkx())


def of_rustworkx():
    graph = rustworkx.PyDiGraph()
    graph.add_nodes_from([*({"age": float(age), "label": "x"} for age in AGES.values()), None])
    graph.add_edges_from([(4, 0, None), *((u, v, {"weight": w}) for u, v, w in ROWS)])
    graph.remove_node(4)
    return graph


def of_geometric(kind=Data, shape=(-1,)):
    weights = np.array([row[2] for row in ROWS], np.float32)
    return kind(age=np.reshape([*AGES.values()], shape), edge_weight=weights.reshape(shape))


MAKERS = {
    "networkx": of_networkx,
    "igraph": of_igraph,
    "rustworkx": of_rustworkx,
    "PyG": of_geometric,
    "PyG, in columns": lambda: of_geometric(shape=(-1, 1)),
    "PyG 2.3": lambda: of_geometric(OldData),
}


@pytest.mark.parametrize("in_a_list", [False, True])
@pytest.mark.parametrize("library", [*MAKERS, "NetworKit"])
def test_attributes(library, in_a_list):
    source = MAKERS.get(library, NetworKitGraph)()
    graph = as_graph([source] if in_a_list else source)
    assert rows_of(graph, "weight") == sorted(ROWS)
    assert library == "NetworKit" or attribute_of(graph, "age") == AGES


@pytest.mark.parametrize("library", MAKERS)
def test_the_named_attribute_labels_a_list(library):
    graph = Graph.from_graphs([MAKERS[library]()], labels="age")
    assert labels_of(graph) == {v: str(age) for v, age in AGES.items()}


@pytest.mark.parametrize("library", ["networkx", "igraph", "rustworkx", "PyG"])
def test_later_changes_to_the_source_do_not_reach_the_graph(library):
    graph = as_graph(source := MAKERS[library]())
    if library == "networkx":
        source.nodes[0]["age"] = source[0][1]["weight"] = 99
    elif library == "igraph":
        source.vs[0]["age"] = source.es[0]["weight"] = 99
    elif library == "rustworkx":
        source[0]["age"] = source.get_edge_data(0, 1)["weight"] = 99
    else:
        source.age[0] = source.edge_weight[0] = 99
    assert (attribute_of(graph, "age"), rows_of(graph, "weight")) == (AGES, sorted(ROWS))


def test_geometric_time_belongs_to_whatever_it_fits():
    assert rows_of(as_graph(Data(time=np.arange(3))), "time") == [(0, 1, 1), (1, 2, 2), (3, 0, 0)]
    graph = as_graph(Data(time=np.arange(4), x=np.ones((4, 2))))
    assert (list(graph.attributes.vertex), list(graph.attributes.edge)) == (["time"], [])


def test_names_of_igraph_that_are_no_ids_get_a_note(caplog):
    source = of_igraph()
    source.vs["name"] = list("aabc")
    assert attribute_of(as_graph(source), "name") == dict(enumerate("aabc"))
    assert "the ids are the indices" in caplog.text
