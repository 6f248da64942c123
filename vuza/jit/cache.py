"""The machine code of kernels on disk. A file's name covers all that the code depends on, so none is ever stale.

Every folder is read, and the first that can be written gets new code. So an install that its users cannot write to
still serves the kernels that were compiled with it. Numba's own cache passes over such a folder.
"""

import marshal
import os
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from vuza.jit.source import Function, cache_name, machine_name

MachineCode = tuple[bytes, ...]

_SUFFIX = ".kernel"
_CHECKSUM_BYTES = 4
_MOST_SECONDS_WAITED = 30


def is_cached(kernel: Function) -> bool:
    """Whether there is code of this kernel for this machine, for any signature."""
    return any(any(folder.glob(f"{_stem(kernel)}_*{_SUFFIX}")) for folder in _folders(kernel))


def read_code(kernel: Function, signature: str) -> MachineCode | None:
    for folder in _folders(kernel):
        with suppress(OSError):
            content = (folder / _name(kernel, signature)).read_bytes()
            if content[:_CHECKSUM_BYTES] == _checksum(body := content[_CHECKSUM_BYTES:]) and body:
                stored_signature, *code = marshal.loads(body)
                if stored_signature == signature:
                    return tuple(code)
    return None


def write_code(kernel: Function, signature: str, code: MachineCode) -> bool:
    """Store a kernel's code, and return whether any folder took it.

    Processes that write at once write the same bytes, and each does so by renaming.
    """
    body = marshal.dumps((signature, *code))
    for folder in _folders(kernel):
        file = folder / _name(kernel, signature)
        partial = file.with_suffix(f".{os.urandom(4).hex()}.partial")
        try:
            folder.mkdir(parents=True, exist_ok=True)
            partial.write_bytes(_checksum(body) + body)
            partial.replace(file)
        except OSError:
            with suppress(OSError):
                partial.unlink()
            continue
        _remove_older_versions(kernel, folder)
        return True
    return False


@contextmanager
def turn_to_compile(kernel: Function, signature: str) -> Iterator[None]:
    """Wait while another process compiles this kernel, so that its work is not done twice.

    The wait is limited, as that process may be suspended. Where no lock can be had, each process compiles for itself.
    """
    from filelock import FileLock, Timeout  # a query that compiles nothing should not wait for it to load

    with ExitStack() as held:
        for folder in _folders(kernel):
            with suppress(OSError):
                folder.mkdir(parents=True, exist_ok=True)
                file = (folder / _name(kernel, signature)).with_suffix(".lock")
                with suppress(Timeout):
                    held.enter_context(FileLock(file, timeout=_MOST_SECONDS_WAITED))
                    held.callback(file.unlink, missing_ok=True)
                break
        yield


def _folders(kernel: Function) -> Iterator[Path]:
    """The folders of the cache.

    They are NUMBA_CACHE_DIR alone if it is set; otherwise one beside the source, and then the user's own.
    """
    source = Path(kernel.__code__.co_filename).absolute().parent
    of_this_install = f"{source.name}_{_checksum(os.fsencode(source)).hex()}"
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen, of_this_install)
        return
    yield source / "__pycache__"
    from platformdirs import user_cache_path  # most queries find their kernels before this, and so never load it

    yield user_cache_path("vuza") / of_this_install


def _remove_older_versions(kernel: Function, folder: Path) -> None:
    """Remove the files compiled from other source code.

    Those of other machines stay, as machines may share a folder.
    """
    for file in folder.glob(f"{_module(kernel)}.{kernel.__name__}_{'[0-9a-f]' * 16}_*"):
        if cache_name(kernel) not in file.name:
            with suppress(OSError):
                file.unlink()


def _name(kernel: Function, signature: str) -> str:
    return f"{_stem(kernel)}_{_checksum(signature.encode()).hex()}{_SUFFIX}"


def _stem(kernel: Function) -> str:
    return f"{_module(kernel)}.{cache_name(kernel)}_{machine_name()}"


def _module(kernel: Function) -> str:
    return Path(kernel.__code__.co_filename).stem


def _checksum(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(_CHECKSUM_BYTES)
