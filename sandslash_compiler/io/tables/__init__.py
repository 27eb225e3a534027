"""The one path from a table to a graph, whether it is text, a workbook, Parquet or a data frame.

`edges.read_table` is the way in. A source of tables implements `table.InputTable`.
"""
