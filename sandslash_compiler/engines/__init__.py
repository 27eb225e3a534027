"""The methods of search. Each takes patterns or a size, and a graph, to plain counts or rows."""
