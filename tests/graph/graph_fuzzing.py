"""Reads mutated files. Each must give a sound graph or an InputError.

For a longer run: `python tests/graph/graph_fuzzing.py FIRST_SEED COUNT`.
"""

import bz2
import csv
import gzip
import io
import logging
import lzma
import random
import sys
import zipfile

from graph_files import SAMPLES

from sandslash_compiler.errors import InputError
from sandslash_compiler.graph.work import working
from sandslash_compiler.io.readers.formats import NAMES
from sandslash_compiler.io.readers.scanner import split
from sandslash_compiler.io.reading import read_graph
from sandslash_compiler.io.verify import verify

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

PIECES = [
    *(bytes([byte]) for byte in b'\n\n\r\t ,;|""\'#%[](){}<>*:-01259tvep\0\x1c\xa0\xc2\xff'),
    *(text.encode() for text in ("\xa0", "\ufeff", "²", "٣", "\u2028", "sep=;\n", "\n\n", '""')),
    *(str(number).encode() for number in (2**31 - 1, 2**31, 2**63, -(2**63), 10**30)),
    b"9" * 5000,
]
OPTIONS = [
    *[{}] * 25,
    *({"format": name} for name in NAMES if name != "parquet"),
    *({"columns": columns} for columns in ("1,2", "3,1", "Source,Note")),
    *({"edge_label_column": column} for column in (3, "w")),
    *({"label_column": column} for column in ("label", "kind")),
    {"encoding": "utf-16"},
]


def zipped(members):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content)
    return packed.getvalue()


MORE_SAMPLES = [
    *(("g", pack(b"1 2\n2 3\n") * 2) for pack in (bz2.compress, lzma.compress, zstd.compress)),
    ("g", gzip.compress(b"1 2\n2 3\n", mtime=0) * 2),
    (
        "g",
        zipped({"edges.csv": "# source, target\n0,1\n", "nodes.csv": "# index, kind\n0,a\n2,b\n"}),
    ),
    ("g", b"".join(b"%d %d %d x\n" % (10**9 + t, t % 5, t % 7) for t in range(20))),
    ("g", b"plant,bee,fly,moth\nrose,3,0,1\nlily,0,2,5\niris,1,1,0\n"),
    ("g", b"(0, 0) (1, 0)\n(0, 0) (0, 1)\n"),
    ("g", b"3\n7 1 1 x\n7 2 0 x 2 y\n8 0\n"),
    ("g", b"*partition kind\n*vertices 2\n1\n2\n*network n\n*vertices 2 1\n*arcs\n1 -2\n"),
    ("g", b"0\n1\n0\n1\n"),
    ("g", b"a\tb,c\nb\tc,a\nc\ta\n"),
    ("g", b"%%MatrixMarket matrix array real symmetric\n2 2\n0\n1.5\n0\n"),
]


def mutated(rng, data):
    for _ in range(rng.choice([1, 1, 2, 3, 8])):
        at = rng.randrange(len(data) + 1)
        lines = data.splitlines(keepends=True) or [b""]
        other = rng.choice(list(SAMPLES.values())).encode().splitlines(keepends=True)
        data = rng.choice(
            [
                data[:at] + rng.choice(PIECES) + data[at:],
                data[:at] + rng.choice(PIECES) + data[at + 1 :],
                data[:at] + data[at + rng.randrange(12) :],
                data[:at] + rng.choice(lines + other) + data[at:],
                data.replace(data[at : at + 1] or b" ", rng.choice(PIECES)[:12]),
                b"".join(line for line in lines if rng.random() < 0.8),
                data[:at],
            ]
        )
    return data


def read_mutant(seed):
    """Whether the file was accepted."""
    rng = random.Random(seed)
    name = rng.choice(list(SAMPLES))
    content = mutated(rng, SAMPLES[name].encode())
    if rng.random() < 0.25:
        name, content = rng.choice(MORE_SAMPLES)
        content = mutated(rng, content)
    file = io.BytesIO(content)
    file.name, options = name, rng.choice(OPTIONS)
    if rng.random() < 0.1:
        file, options = io.StringIO(SAMPLES["snap.txt"]), {"labels": file}
    try:
        graph = read_graph(file, **options)
    except InputError:
        return False
    with working("checking") as work:
        verify(graph, work)
    assert len(set(graph.ids.tolist())) == graph.vertex_count
    return True


def split_like_the_csv_module(seed):
    rng = random.Random(seed)
    letters = ["a", "é", "1", "0", "-", '"', ",", ";", "\n", " ", "#", "2147483648"]
    rows = [
        ["".join(rng.choices(letters, k=rng.randint(1, 4))) for _ in range(3)] for _ in range(40)
    ]
    delimiter, text = rng.choice(",;\t"), io.StringIO()
    csv.writer(text, delimiter=delimiter, quoting=csv.QUOTE_ALL, lineterminator="\n").writerows(
        rows
    )
    assert [row.fields for row in split([text.getvalue()], delimiter)] == rows


def fuzz(first, count):
    logging.disable(logging.WARNING)
    accepted = 0
    for seed in range(first, first + count):
        try:
            accepted += read_mutant(seed)
            if seed % 20 == 0:
                split_like_the_csv_module(seed)
        except Exception as error:
            error.add_note(f"with the seed {seed}")
            raise
    return accepted


if __name__ == "__main__":
    print(fuzz(*map(int, sys.argv[1:])), "accepted")
