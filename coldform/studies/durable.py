"""Writing files so that a kill or a power cut leaves each whole or absent."""

import os
from contextlib import ExitStack, suppress
from pathlib import Path

_OPEN_AT_ONCE = 64


def write_durably(folder: Path, files: dict[Path, bytes]) -> None:
    """Put files in a folder, and return once they are on the disk."""
    folder.mkdir(exist_ok=True)
    paths = list(files)
    for start in range(0, len(paths), _OPEN_AT_ONCE):
        _write_together({path: files[path] for path in paths[start : start + _OPEN_AT_ONCE]})
    with suppress(OSError):  # Windows and some network disks cannot flush a folder's names
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _write_together(files: dict[Path, bytes]) -> None:
    """All are written before any is flushed, so that the disk can take them in one go."""
    partials = {path: path.with_suffix(".part") for path in files}
    try:
        with ExitStack() as stack:
            streams = [stack.enter_context(partial.open("wb")) for partial in partials.values()]
            for stream, content in zip(streams, files.values(), strict=True):
                stream.write(content)
                stream.flush()
            for stream in streams:
                os.fsync(stream.fileno())
        for path, partial in partials.items():
            partial.replace(path)
    except BaseException:
        for partial in partials.values():
            partial.unlink(missing_ok=True)
        raise
