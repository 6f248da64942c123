"""Writing files."""

import os

from vuza.disk import replace_file


def test_bytes_are_written_as_they_are_where_files_have_a_text_mode(tmp_path, monkeypatch):
    """On Windows, a descriptor that is opened without O_BINARY turns each line feed into two bytes."""
    binary, in_text_mode, real_open, real_write = 1 << 30, set(), os.open, os.write

    def windows_open(path, flags, *mode):
        descriptor = real_open(path, flags & ~binary, *mode)
        if not flags & binary:
            in_text_mode.add(descriptor)
        return descriptor

    def windows_write(descriptor, data):
        real_write(descriptor, bytes(data).replace(b"\n", b"\r\n") if descriptor in in_text_mode else data)
        return len(data)

    with monkeypatch.context() as patch:
        for name, value in {"O_BINARY": binary, "open": windows_open, "write": windows_write}.items():
            patch.setattr(os, name, value, raising=False)
        replace_file(tmp_path / "picture.png", b"\x89PNG\r\n\x1a\n")
    assert (tmp_path / "picture.png").read_bytes() == b"\x89PNG\r\n\x1a\n"
