"""One small graph in every format, and helpers to read it."""

from sandslash_compiler.io.reading import read_graph

# A triangle with a tail. Formats that declare their vertices have a fifth, which is isolated.
EDGES = {(1, 2), (2, 3), (1, 3), (3, 4)}

SAMPLES = {
    "snap.txt": "# Nodes: 4 Edges: 4\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n1\t3\n3\t4\n",
    "g.csv": 'Source,Target,Note\n1,2,"a, b"\n2,3,"two\nlines"\n1,3,\n3,4,"say ""hi"""\n',
    "g.tsv": "#node1\tnode2\tscore\n1\t2\t0.5\n2\t3\t1\n1\t3\t2\n3\t4\t3\n",
    "out.g": "% asym weighted\n% 4 5 5\n1 2 1\n2 3\t1 99\n1 3 1\n3 4 2\n",
    "g.in": "5 4\n1 2\n2 3\n1 3\n3 4\n",
    "g.mtx": "%%MatrixMarket matrix coordinate real general\n5 5 4\n1 2 .5\n2 3 1\n1 3 1\n3 4 1\n",
    "g.graph": "% c\n5 4\n2 3\n1 3\n1 2 4\n3\n\n",
    "w.graph": "5 4 11\n9 2 7 3 7\n9 1 7 3 7\n9 1 7 2 7 4 7\n9 3 7\n9\n",
    "g.clq": "c a comment\np edge 5 4\nn 1 9\ne 1 2\ne 2 3\ne 1 3\ne 3 4\n",
    "g.lg": "t # 0\nv 1 a\nv 2 a\nv 3 b\nv 4 b\nv 5 c\ne 1 2 x\ne 2 3\ne 1 3 y\ne 3 4 y\nt # -1\n",
    "q.graph": "t 5 4\nv 1 a 2\nv 2 a 2\nv 3 b 3\nv 4 b 1\nv 5 c 0\ne 1 2\ne 2 3\ne 1 3\ne 3 4\n",
    "g.sif": "1 pp 2 3\n2 pd 3\n3 pp 4\n5\n",
    "g.net": '*Vertices 5\n1 "a b" 0.1 0.2\n*Arcs\n1 2 1.5 c Red\n2 3\n*Arcslist\n1 3\n3 4\n',
    "g.gml": (
        'Creator "x"\ngraph [ directed 1\n'
        + "".join(f' node [ id {v} kind "k&amp;{v % 2}" at [ x 1 ] ]\n' for v in range(1, 6))
        + "".join(f" edge [ source {u} target {v} w {u} ]\n" for u, v in sorted(EDGES))
        + "]\n"
    ),
    "g.graphml": (
        '<?xml version="1.0"?>\n<graphml>\n'
        '<key id="k" for="node" attr.name="kind"><default>plain</default></key>\n'
        '<graph edgedefault="directed">\n<node id="1"><data key="k"> odd </data></node>\n'
        + "".join(f'<node id="{v}"/>\n' for v in range(2, 6))
        + "".join(f'<edge source="{u}" target="{v}"/>\n' for u, v in sorted(EDGES))
        + "</graph>\n</graphml>\n"
    ),
    "g.gexf": (
        '<?xml version="1.0"?>\n<gexf>\n<graph defaultedgetype="directed">\n'
        '<attributes class="node"><attribute id="0" title="kind"><default>plain</default>'
        '</attribute></attributes>\n<nodes>\n<node id="1"><attvalues>'
        '<attvalue for="0" value="odd"/></attvalues></node>\n'
        + "".join(f'<node id="{v}" label="n{v}"/>\n' for v in range(2, 6))
        + "</nodes>\n<edges>\n"
        + "".join(f'<edge source="{u}" target="{v}"/>\n' for u, v in sorted(EDGES))
        + "</edges>\n</graph>\n</gexf>\n"
    ),
    "matrix.csv": ",1,2,3,4,5\n1,0,1,2.5,0,0\n2,0,0,1,0,0\n3,0,0,0,1,0\n4,0,0,0,0,0\n5,0,0,0,0,0\n",
    "g.adjlist": "# made\n# GMT today\n1 2 3\n2 3\n3 4\n4\n5\n",
    "multiline.txt": "1 2\n2 {}\n3 {'w': 1}\n2 1\n3 {}\n3 1\n4 {}\n4 0\n5 0\n",
    "g.lad": "5\n0\n2 2 3\n1 3\n1 4\n0\n",
    "apoc.csv": (
        '"_id","_labels","name","_start","_end","_type"\n'
        + "".join(f'"{v}",":Person","n{v}",,,\n' for v in range(1, 6))
        + "".join(f',,,"{u}","{v}","KNOWS"\n' for u, v in sorted(EDGES))
    ),
    "apoc.json": (
        "".join(f'{{"type":"node","id":"{v}","labels":["Person"]}}\n' for v in range(1, 6))
        + "".join(
            f'{{"type":"relationship","label":"KNOWS","start":{{"id":"{u}"}},"end":{{"id":"{v}"}}}}\n'
            for u, v in sorted(EDGES)
        )
    ),
}


def read(folder, name, content, **options):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_graph(path, **options)


def edges_of(graph):
    """In the user's ids: arcs if the graph is directed, else sorted pairs."""
    pairs = graph.ids[graph.edge_list()].tolist()
    return {tuple(pair if graph.directed else sorted(pair)) for pair in pairs}


def labels_of(graph):
    pairs = zip(graph.ids.tolist(), graph.labels.tolist(), strict=True)
    return {vertex: graph.label_names[code] for vertex, code in pairs if code >= 0}


def attribute_of(graph, name):
    """A vertex attribute, by id."""
    values = graph.attributes.of_vertices(name).objects().tolist()
    return dict(zip(graph.ids[graph.input_order].tolist(), values, strict=True))


def rows_of(graph, name):
    """The ends of each row, and its value of an edge attribute."""
    values = graph.attributes.of_edges(name).objects().tolist()
    rows, ids = graph.attributes.edge_rows(), graph.ids[graph.input_order]
    return sorted(zip(ids[rows.sources].tolist(), ids[rows.targets].tolist(), values, strict=True))
