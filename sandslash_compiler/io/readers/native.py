"""The C that reads text: `runtime_c/native/scan.c`."""

from __future__ import annotations

from functools import cache

from sandslash_compiler import jit

_DECLARATIONS = """
    typedef struct {
        char delimiter, groups;
        int32_t comments, columns, slots;
        void *slot_of, *texts;
        int64_t rows, cells, lines, bytes, doubtful_comments;
        int32_t status, letter_cells[128];
    } ss_scanner;
    int ss_scan(ss_scanner *, const char *, int64_t, void *, void *, void *);
    int64_t ss_count_lines(const char *, int64_t);
    void *ss_texts_new(void);
    void ss_texts_free(void *);
    const char *ss_texts_bytes(void *, int64_t *);
"""


@cache
def library() -> jit.Library:
    """The loaded unit."""
    return jit.load(jit.native_source("scan"), _DECLARATIONS)


def count_lines(chunk: bytes) -> int:
    """`decoding.count_lines`, ten times as fast."""
    return int(library().lib.ss_count_lines(chunk, len(chunk)))
