"""What the files that users keep have in common."""

import contextlib
import os


class FormatError(Exception):
    """A file is not what it should be. The message leaves out its name."""


def write_atomically(path: str, content: bytes) -> None:
    """Whatever happens, the path holds either its old content or all of the new."""
    path = os.path.realpath(path)
    if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device is not replaced
        with open(path, "wb") as file:
            file.write(content)
        return
    partial = f"{path}.{os.urandom(6).hex()}.part"
    try:
        with open(partial, "xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(FileNotFoundError):
            os.chmod(partial, os.stat(path).st_mode)
        os.replace(partial, path)
    finally:
        with contextlib.suppress(FileNotFoundError):
            os.remove(partial)
