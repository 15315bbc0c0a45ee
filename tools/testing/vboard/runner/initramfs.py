# SPDX-License-Identifier: GPL-2.0
"""Writes the guest's root file system as a cpio archive."""
import stat
from pathlib import Path, PurePosixPath
from typing import Mapping


def _entry(number: int, name: str, mode: int, data: bytes) -> bytes:
    def padded(block: bytes) -> bytes:
        return block + bytes(-len(block) % 4)

    path = name.encode() + b"\0"
    fields = (number, mode, 0, 0, 1, 0, len(data), 0, 0, 0, 0, len(path), 0)
    header = b"070701" + b"".join(b"%08x" % field for field in fields)
    return padded(header + path) + padded(data)


def write(target: Path, contents: Mapping[str, Path]) -> None:
    """contents maps a place in the guest to a file or folder of the host."""
    files: dict[PurePosixPath, Path] = {}
    for place, source in contents.items():
        for path in source.rglob("*") if source.is_dir() else [source]:
            if path.is_file():
                files[PurePosixPath(place) / path.relative_to(source)] = path

    folders = sorted({parent for name in files for parent in name.parents})
    entries = [(str(name), stat.S_IFDIR | 0o755, b"") for name in folders]
    entries += [(str(name), stat.S_IFREG | 0o755, path.read_bytes())
                for name, path in files.items()]
    entries.append(("TRAILER!!!", 0, b""))
    target.write_bytes(b"".join(_entry(number, *entry)
                                for number, entry in enumerate(entries, 1)))
