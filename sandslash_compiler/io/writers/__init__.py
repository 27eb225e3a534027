"""Results as files: CSV, Parquet and .npy, each written whole or not at all."""

from sandslash_compiler.io.writers.atomic import atomic_file
from sandslash_compiler.io.writers.tables import check_table_name, write_table

__all__ = ["atomic_file", "check_table_name", "write_table"]
