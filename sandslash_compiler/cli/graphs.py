"""The commands that describe or convert a graph."""

from argparse import Namespace
from typing import Any

import numpy as np

from sandslash_compiler.cli import inputs
from sandslash_compiler.cli.destinations import check_destinations, print_json
from sandslash_compiler.display.tables import printable, text_table
from sandslash_compiler.errors import InputError
from sandslash_compiler.graph import Graph
from sandslash_compiler.graph.values import Attribute
from sandslash_compiler.jobs.session import Session
from sandslash_compiler.results.records import graph_record

_LABELS_SHOWN = 8


def info(arguments: Namespace) -> None:
    """Prints a graph's size, labels, attributes and what was dropped in reading it."""
    directed, options = inputs.settings(arguments)
    with Session([], options) as session:
        graph = inputs.load(session, arguments.graph, arguments, directed)
    facts = _facts(graph)
    if arguments.json:
        print_json({"graph": {**graph_record(graph), **facts}, "seconds": session.ex.seconds})
        return
    unused = "in the file, and kept by --directed" if graph.has_directions else "none"
    rows = [
        ("format", facts["format"]),
        ("vertices", f"{graph.vertex_count:,} ({facts['isolated_vertices']:,} isolated)"),
        ("arcs" if graph.directed else "edges", f"{graph.edge_count:,}"),
        ("directions", "kept" if graph.directed else unused),
        ("neighbours", f"mean {facts['mean_degree']:,.1f}, most {facts['max_degree']:,}"),
        ("vertex labels", _some([f"{name} ({n:,})" for name, n in facts["labels"].items()])),
        ("edge labels", _some(facts["edge_labels"])),
        *(
            (f"{owner} attributes", _listed(facts[f"{owner}_attributes"]))
            for owner in ("vertex", "edge")
            if facts[f"{owner}_attributes"]
        ),
        ("dropped", f"self-loops {facts['self_loops']:,}, repeats {facts['repeated_edges']:,}"),
    ]
    if graph.collection:
        rows.insert(1, ("graphs", f"{graph.collection.graph_count:,}"))
    print(text_table((), rows))


def convert(arguments: Namespace) -> None:
    """Saves a graph as a .ssg file."""
    if not arguments.target.lower().endswith(".ssg"):
        raise InputError(
            f"{arguments.target}: convert writes .ssg files; give the name that ending"
        )
    check_destinations(arguments)
    directed, options = inputs.settings(arguments)
    with Session([], options) as session:
        graph = inputs.load(session, arguments.graph, arguments, directed)
        if arguments.where:
            from sandslash_compiler.jobs.restricted import thinned

            with session.ex.phase("load"):
                graph = thinned(graph, arguments.where, session.ex)
        with session.ex.phase("write"):
            graph.save(arguments.target, bare=arguments.bare)
    if arguments.json:
        print_json(
            {
                "graph": graph_record(graph),
                "output": arguments.target,
                "seconds": session.ex.seconds,
            }
        )
    else:
        edges = f"{graph.edge_count:,} {'arcs' if graph.directed else 'edges'}"
        print(f"{printable(arguments.target)}: {graph.vertex_count:,} vertices, {edges}")


def _facts(graph: Graph) -> dict[str, Any]:
    codes = np.empty(0, int) if graph.labels is None else graph.labels[graph.labels >= 0]
    given = graph.attributes.read(graph.attributes.everything._replace(rows=False))
    sizes = np.bincount(codes, minlength=len(graph.label_names))
    return {
        "format": graph.origin.description,
        "isolated_vertices": int(np.count_nonzero(graph.degrees == 0)),
        "mean_degree": len(graph.neighbours) / max(graph.vertex_count, 1),
        "max_degree": int(graph.degrees.max(initial=0)),
        "labels": {graph.label_names[c]: int(sizes[c]) for c in np.argsort(-sizes, kind="stable")},
        "edge_labels": list(graph.edge_label_names),
        "vertex_attributes": {name: _type(given.of_vertices(name)) for name in given.vertex},
        "edge_attributes": {name: _type(given.of_edges(name)) for name in given.edge},
        "self_loops": graph.origin.self_loops,
        "repeated_edges": graph.repeated_edges,
    }


def _type(column: Attribute) -> dict[str, Any]:
    return {"type": column.kind, "missing": int(np.count_nonzero(~column.present))}


def _listed(attributes: dict[str, dict[str, Any]]) -> str:
    return ", ".join(
        f"{name} ({kind}, {missing:,} missing)" if missing else f"{name} ({kind})"
        for name, (kind, missing) in ((name, each.values()) for name, each in attributes.items())
    )


def _some(names: list[str]) -> str:
    if not names:
        return "none"
    return f"{len(names):,}: {', '.join(names[:_LABELS_SHOWN])}" + " ..." * (
        len(names) > _LABELS_SHOWN
    )
