"""The cache on hostile machines: crowded, damaged, full, read-only, shared and public."""

import errno
import os
import shutil
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import pytest

from machine.toy import script, start_python, wait_until
from sandslash_compiler import jit
from sandslash_compiler.errors import BuildError, InputError
from sandslash_compiler.jit import build, library, toolchain
from sandslash_compiler.jit.cache import Cache, digest

DECLARATION = "int answer(void);"
# Imports no numpy, so that sixteen interpreters stay cheap.
ASK = (
    "from sandslash_compiler import jit\n"
    f"print(jit.load('int answer(void) {{ return 42; }}', {DECLARATION!r}).lib.answer())\n"
)
_numbers = count(1000)


def answers(number=None):
    """Whether a library, by default one that this process has not seen, builds and runs."""
    number = number or next(_numbers)
    return jit.load(f"int answer(void) {{ return {number}; }}", DECLARATION).lib.answer() == number


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """A cold cache, and a private place for temporary files."""
    (tmp_path / "temporary").mkdir(mode=0o700)
    monkeypatch.setenv("TMPDIR", str(tmp_path / "temporary"))
    monkeypatch.setenv("SANDSLASH_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def test_a_hit_starts_no_process_and_imports_no_parser(python):
    python(ASK)
    check = "import sys; print({'subprocess', 'pycparser', 'cffi'} & set(sys.modules))"
    assert python(ASK + check) == "42\nset()\n"


def test_sixteen_processes_start_on_a_cold_cache(python, folder):
    with ThreadPoolExecutor(16) as pool:
        assert set(pool.map(python, [ASK] * 16)) == {"42\n"}
    assert jit.cache_info().kernels == 1
    assert not list(folder.glob("*unfinished*"))


def test_sixteen_threads_start_on_a_cold_cache():
    with ThreadPoolExecutor(16) as pool:
        assert all(pool.map(answers, [next(_numbers), next(_numbers)] * 8))


def test_a_build_killed_half_way_leaves_nothing_that_is_used(python, folder, tmp_path):
    stall = tmp_path / "stall"
    stalling = f"echo half > kernel.so; while [ -e {stall} ]; do sleep 0.05; done; exit 1"
    compiler = script(tmp_path / "cc", f'if [ -e {stall} ]; then {stalling}; fi; exec cc "$@"')
    stall.touch()
    try:
        with start_python(ASK, CC=compiler) as process:
            [half] = wait_until(lambda: list(folder.glob("*/kernel.so")))
            process.kill()
    finally:
        stall.unlink()
    os.utime(half.parent, (0, 0))
    assert python(ASK, CC=compiler) == "42\n"
    assert not half.parent.exists()


def test_damaged_entries_are_built_again(python, folder):
    python(ASK)
    for spoil in (lambda old: old[: len(old) // 2], lambda _: b"", lambda old: b"\0" + old[1:]):
        for entry in folder.iterdir():
            entry.write_bytes(spoil(entry.read_bytes()))
        assert python(ASK) == "42\n"


def test_a_full_cache_disk_costs_only_the_caching(monkeypatch, tmp_path, folder, caplog):
    complain = 'echo "ld: No space left on device"; exit 1'
    body = f'case "$PWD" in {folder}/*) {complain};; esac; exec cc "$@"'
    monkeypatch.setenv("CC", script(tmp_path / "cc", body))

    def full(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr("pathlib.Path.replace", full)
    assert answers()
    assert caplog.text.count("No space left") == 1
    assert not list(folder.iterdir())


def test_no_space_anywhere_is_one_clear_error_that_is_not_remembered(monkeypatch, tmp_path):
    full = tmp_path / "full"
    body = f'[ -e {full} ] && echo "No space left on device" && exit 1; exec cc "$@"'
    monkeypatch.setenv("CC", script(tmp_path / "cc", body))
    full.touch()
    with pytest.raises(BuildError, match=r"No space left.*TMPDIR"):
        answers()
    full.unlink()
    assert answers()


def test_a_cache_that_the_loader_refuses_is_loaded_from_memory(monkeypatch, folder):
    original = library._dlopen

    def noexec(path):
        if path.parent == folder:
            raise BuildError("failed to map segment from shared object")
        return original(path)

    monkeypatch.setattr(library, "_dlopen", noexec)
    assert all(answers() for _ in range(3))


@pytest.mark.parametrize("mount_options", ["noexec", "size=4k", "ro"])
def test_a_real_noexec_full_or_read_only_mount(mount_options, folder):
    folder.mkdir()
    mounted = [
        *("unshare", "--map-root-user", "--mount", "sh", "-c"),
        f'mount -t tmpfs -o mode=700,{mount_options} none "$SANDSLASH_CACHE" && exec "$0" "$@"',
    ]
    if not shutil.which("unshare") or subprocess.run([*mounted, "true"], check=False).returncode:
        pytest.skip("this system gives a process no mounts of its own")
    assert subprocess.check_output([*mounted, sys.executable, "-c", ASK], text=True) == "42\n"


@pytest.mark.parametrize("home", ["unwritable", "unset"])
def test_without_a_home_the_cache_is_among_temporary_files(home, monkeypatch, tmp_path):
    for name in ("SANDSLASH_CACHE", "XDG_CACHE_HOME", "HOME"):
        monkeypatch.delenv(name, raising=False)
    if home == "unwritable":  # even for root
        (tmp_path / "file").touch()
        monkeypatch.setenv("HOME", str(tmp_path / "file"))
    else:  # as in a container whose user has no name
        monkeypatch.setattr("pwd.getpwuid", {}.__getitem__)
    assert answers()
    assert jit.cache_info().folder.parent == tmp_path / "temporary"
    assert jit.cache_info().kernels == 1


@pytest.mark.parametrize(("setting", "umask"), [("relative", 0o022), ("", 0)])
def test_the_usual_folder_follows_the_xdg_specification(setting, umask, monkeypatch, tmp_path):
    monkeypatch.delenv("SANDSLASH_CACHE")
    monkeypatch.setenv("XDG_CACHE_HOME", setting)
    monkeypatch.setenv("HOME", str(tmp_path))
    previous = os.umask(umask)
    try:
        assert jit.cache_info().folder == tmp_path / ".cache" / "sandslash"
    finally:
        os.umask(previous)


def test_a_path_with_spaces_and_accents(python, tmp_path):
    place = tmp_path / "Zoë's -données $HOME; 图"
    assert python(ASK, SANDSLASH_CACHE=place, LC_ALL="C") == "42\n"
    assert len(list(place.glob("*.so"))) == 1


def test_different_cpus_share_a_cache_but_no_library(monkeypatch):
    number, here = next(_numbers), toolchain.current_toolchain()
    assert answers(number)
    monkeypatch.setattr(library, "current_toolchain", lambda: here._replace(cpu="an older CPU"))
    assert answers(number)
    assert jit.cache_info().kernels == 2


def test_the_cache_is_private_whatever_the_umask(folder):
    previous = os.umask(0)
    try:
        assert answers()
    finally:
        os.umask(previous)
    assert {stat.S_IMODE(path.stat().st_mode) for path in folder.iterdir()} == {0o600}
    assert stat.S_IMODE(folder.stat().st_mode) == 0o700


@pytest.mark.parametrize(("opened", "mode"), [(".", 0o777), (".", 0o770), ("..", 0o777)])
def test_a_cache_that_others_can_write_to_is_not_used(opened, mode, tmp_path, monkeypatch, caplog):
    place = tmp_path / "shared" / "cache"
    place.mkdir(mode=0o700, parents=True)
    (place / opened).chmod(mode)
    monkeypatch.setenv("SANDSLASH_CACHE", str(place))
    assert answers()
    assert "other users can write" in caplog.text
    assert jit.cache_info().folder != place
    assert not list(place.iterdir())


def test_an_entry_that_others_own_or_can_write_to_is_a_miss(tmp_path, monkeypatch):
    cache = Cache(tmp_path, 10**6)
    cache.write("entry", b"content")
    assert cache.read("entry") == b"content"
    with monkeypatch.context() as patch:
        patch.setattr(os, "geteuid", lambda: os.getuid() + 1)
        assert cache.read("entry") is None
    (tmp_path / "entry").chmod(0o666)
    assert cache.read("entry") is None


def test_with_no_usable_folder_kernels_still_run(monkeypatch):
    for module in (library, build):
        monkeypatch.setattr(module, "current_cache", lambda: Cache(None, 0))
    assert answers()


def test_the_size_is_bounded_and_the_least_recently_used_go_first(tmp_path):
    cache, names = Cache(tmp_path, 10_000), [f"{digest(number)}.so" for number in range(30)]
    for age, name in enumerate(names):
        cache.write(name, bytes(900))
        os.utime(tmp_path / name, (age, age))
        assert cache.read(names[0])
    assert 8_000 < cache.info().bytes <= 10_000
    assert cache.read(names[-1])
    assert not cache.read(names[1])


def test_short_processes_seldom_look_at_every_entry_and_still_bound_the_size(tmp_path, monkeypatch):
    trims, trim = [], Cache.trim
    monkeypatch.setattr(Cache, "trim", lambda *arguments: trims.append(trim(*arguments)))
    for number in range(1200):
        Cache(tmp_path, 200_000).write(f"{digest(number)}.txt", bytes(1000))
    assert len(trims) < 250
    assert Cache(tmp_path, 0).info().bytes < 500_000


def test_a_bad_size_is_refused(monkeypatch):
    monkeypatch.setenv("SANDSLASH_CACHE_MB", "lots")
    with pytest.raises(InputError, match="SANDSLASH_CACHE_MB"):
        jit.cache_info()


def test_clearing_spares_files_that_are_not_ours(folder):
    assert answers()
    (folder / "thesis.txt").write_text("mine")
    assert jit.clear_cache().kernels == 1
    assert [path.name for path in folder.iterdir()] == ["thesis.txt"]


def test_text_is_made_once_for_each_key():
    made = [jit.cached_text(key, lambda n=n: f"é{n}") for n, key in enumerate("aba")]
    assert made == ["é0", "é1", "é0"]
