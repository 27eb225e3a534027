"""From a table to a graph: is it a matrix, which columns are the ends, and is the result sane?"""

from __future__ import annotations

import numpy as np

from sandslash_compiler.graph.raw import RawGraph
from sandslash_compiler.io.messages import counted, shown
from sandslash_compiler.io.request import Request
from sandslash_compiler.io.tables import names
from sandslash_compiler.io.tables.table import InputTable

_GEPHI_TYPES = {"directed": False, "undirected": True, "mutual": True}  # does it go both ways?
_KONECT_COLUMNS = ("weight", "time")
_NEO4J_TYPES = (":type", "_type")


def read_table(table: InputTable, request: Request) -> RawGraph:
    """The graph in a table. Columns and formats that the user names are obeyed."""
    if request.graph_column is not None:
        return _read_collection(table, table.find(request.graph_column), request)
    ends = _stated_ends(table, request)
    # With only two columns there is no choice to get wrong.
    guessed = ends is None and table.width > 2
    if request.edge_attributes and guessed and not table.names and request.format != "matrix":
        return _read_edges(table, _leading_ends(table), request)
    if request.format == "matrix" or (guessed and request.format not in ("edges", "counted")):
        from sandslash_compiler.io.tables import matrix

        if shape := matrix.find_shape(table, request):
            return matrix.read_matrix(table, shape, request)
    if not guessed:
        return _read_edges(table, ends or _leading_ends(table), request)

    from sandslash_compiler.io.tables import outcome

    if request.format is None or request.format in ("csv", "tsv"):
        ends, reason = outcome.evident_ends(table)
    raw = _read_edges(table, ends or (leading := _leading_ends(table)), request)
    if ends:
        raw.warnings.append(f"{reason} (else give {table.how_to_name((0, 1))})")
    elif request.format != "bipartite" and (objection := outcome.objection(table, leading, raw)):
        if request.format not in ("edges", "counted"):
            raise table.error(objection)
        raw.warnings.append(objection)
    return raw


def _read_collection(table: InputTable, column: int, request: Request) -> RawGraph:
    """The ends are the two columns that are named so, or else the first two of the others."""
    from sandslash_compiler.io.unions import graph_numbers, split_by_graph

    if table.width < 3:
        raise table.error("a collection needs three columns: the graph, and the ends of each edge")
    ends = _stated_ends(table, request)
    if ends is None:
        others = [each for each in range(table.width) if each != column]
        titles = [name for each, name in enumerate(table.names) if each != column]
        places, is_clear = names.choose_ends(titles) if len(titles) > 2 else ((0, 1), True)
        ends = others[places[0]], others[places[1]]
        if not is_clear:
            raise table.error(
                f"it is unclear which columns hold the vertices; name the two, as in "
                f"{table.how_to_name(ends)}"
            )
    if column in ends:
        raise table.error("the same column is asked for twice")
    raw = _read_edges(table, ends, request, column)
    graph_names, graphs = graph_numbers(raw.further[column], request.work.part(0, 0.2))
    if (lacking := graphs < 0).any():
        raise table.error(f"edge number {lacking.argmax() + 1:,} has no graph; mend its row")
    if len(raw.pairs):
        split_by_graph(raw, graph_names, graphs, request.work.part(0.2, 1))
    return raw


def _stated_ends(table: InputTable, request: Request) -> tuple[int, int] | None:
    """The two columns, if the user or the table says which they are."""
    if request.columns:
        return table.find(request.columns[0]), table.find(request.columns[1])
    if table.declares_edges:
        return 0, 1
    if ends := table.named_ends():
        return ends
    pairs = names.end_pairs(table.names) or names.lettered_pairs(table.names)
    # The columns of a matrix may be called `node1`, `node2` and so on too.
    if pairs and request.format != "matrix" and not names.is_series(table.names):
        ends, is_clear = names.choose_ends(table.names)
        if is_clear and ends in pairs and not _names_its_rows(table, ends):
            return ends
    return None


def _names_its_rows(table: InputTable, ends: tuple[int, int]) -> bool:
    """Whether `i` and `j`, say, are two vertices of a matrix whose vertices are letters."""
    return ends[0] > 0 and len(set(table.fields(0)) & set(table.names[1:]) - {""}) > 1


def _leading_ends(table: InputTable) -> tuple[int, int]:
    """The first two columns that hold anything, unless the header speaks against them."""
    if not table.names:
        filled = [column for column in range(table.width) if any(table.fields(column))]
        return (filled[0], filled[1]) if len(filled) > 1 else (0, 1)
    ends, is_clear = names.choose_ends(table.names)
    if is_clear:
        return ends
    if len(table.names) - ends[0] == 2 and names.words(table.names[-1]) == ["weight"]:
        raise table.error(
            f"a column of vertices is missing; or else give {table.how_to_name(ends)}"
        )
    first, second = [*filter(None, table.names), "", ""][:2]
    raise table.error(
        f"it is unclear which columns hold the vertices: the first two are {shown(first)} and "
        f"{shown(second)}. Name the two, as in {table.how_to_name(ends)}"
    )


def _read_edges(table: InputTable, ends: tuple[int, int], request: Request, *also: int) -> RawGraph:
    label = _label_column(table, request)
    if ends[0] == ends[1] or label in ends:
        raise table.error("the same column is asked for twice")
    ways = _direction_column(table)
    attributes = _attribute_columns(table, ends, request)
    wanted = [column for name, column in attributes.items() if request.wants_of_edges(name)]
    further = sorted(
        {column for column in (label, ways, *also, *wanted) if column is not None} - {*ends}
    )
    raw = table.read_edges(ends, further, request.work)
    raw.edge_attributes = {name: raw.further.get(column) for name, column in attributes.items()}
    if label is not None:
        raw.edge_labels = raw.further[label].labels(request.work)
    if ways in further:
        _apply_directions(raw, table, ways, request)
    _find_sides(raw, table, ends, request)
    return raw


def _attribute_columns(
    table: InputTable, ends: tuple[int, int], request: Request
) -> dict[str, int]:
    """The further columns that have names: from the header, from the user, or by the format."""
    given = request.edge_attributes
    further = [column for column in range(table.width) if column not in ends]
    if table.names:
        named = {name: at for at, name in enumerate(table.names) if name and at not in ends}
        if stranger := next((name for name in given if name not in named), None):
            raise table.error(
                f"its header names its columns, and none is {shown(stranger)}; leave out "
                "--edge-attributes, and use the header's names"
            )
        twins = {name for name in named if table.names.count(name) > 1}
        return {name: at for name, at in named.items() if name not in twins} | {
            f"{name}_{at + 1}": at for at, name in enumerate(table.names) if name in twins
        }
    if len(given) > len(further) and table.rows:
        raise table.error(
            f"--edge-attributes names {counted(len(given), 'column')}, but beside the two vertices "
            f"there {'is' if len(further) == 1 else 'are'} {len(further)}; name just those"
        )
    names = given or (_KONECT_COLUMNS if table.declares_edges else ())
    return dict(zip(names, further, strict=False))


def _label_column(table: InputTable, request: Request) -> int | None:
    if request.edge_label_column is not None:
        return table.find(request.edge_label_column)
    found = (i for i, name in enumerate(table.names) if name.lower() in _NEO4J_TYPES)
    return None if request.columns else next(found, None)


def _direction_column(table: InputTable) -> int | None:
    """Gephi's `Type`, which says of each edge whether it is directed."""
    for column, name in enumerate(table.names):
        if name.lower() == "type":
            values = {field.lower() for field in table.fields(column)} - {""}
            if values - {"mutual"} and values <= _GEPHI_TYPES.keys():
                return column
    return None


def _apply_directions(raw: RawGraph, table: InputTable, column: int, request: Request) -> None:

    types = raw.further[column].labels(request.work)
    for name in types.names:
        if name.lower() not in _GEPHI_TYPES:
            raise table.error(f"an edge's Type is {shown(name)}; write Directed or Undirected")
    two_way = [_GEPHI_TYPES[name.lower()] for name in types.names]
    raw.add_reverses(np.array([*two_way, False])[types.codes])  # an edge with no Type is an arc


def _find_sides(raw: RawGraph, table: InputTable, ends: tuple[int, int], request: Request) -> None:
    titles = [table.names[end] for end in ends if end < len(table.names)]
    two_modes = len(titles) == 2 and names.names_two_modes(*titles)
    two_modes |= table.declared_sides is not None
    if request.format == "bipartite" or (two_modes and request.format != "edges"):
        from sandslash_compiler.io.tables import sides

        sides.from_columns(raw, table, separate=request.format == "bipartite")
