"""Finds the program to start, or builds it from a user's Go module."""

import fcntl
import hashlib
import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from decider_gym._connection import DeciderError

StrPath = str | os.PathLike[str]


def command_of(program: StrPath | Sequence[StrPath] | None) -> list[str]:
    """Returns the words that start Decider."""
    if program is None:
        return [_find("decider")]
    if not isinstance(program, str | os.PathLike):
        first, *rest = program
        return [_find(first), *(os.fspath(word) for word in rest)]
    path = Path(program).expanduser()
    if path.is_dir() and any(path.glob("*.go")):
        return [_build(path.resolve())]
    return [_find(program)]


def _find(program: StrPath) -> str:
    # A Path would drop a leading "./", which tells a file from a name on the PATH.
    name = os.path.expanduser(program)  # noqa: PTH111
    found = shutil.which(name) or shutil.which(Path(name).absolute())
    if found is None:
        raise DeciderError(
            f"cannot find the program {name!r}. Put decider on the PATH, or pass program= "
            "with its path, or with the folder of your own Go module"
        )
    return str(Path(found).absolute())


def _build(module: Path) -> str:
    """Builds into a lasting place, where Go has nothing to do while the module is unchanged."""
    if shutil.which("go") is None:
        raise DeciderError(f"building {module} needs Go on the PATH")
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    folder = cache / "decider-gym" / hashlib.sha256(bytes(module)).hexdigest()[:16]
    folder.mkdir(parents=True, exist_ok=True)
    program = folder / "decider"
    print(f"decider_gym: building {module}", file=sys.stderr, flush=True)
    with (folder / "lock").open("w") as lock:
        # Parallel environments build the same module.
        fcntl.flock(lock, fcntl.LOCK_EX)
        command = ["go", "build", "-o", str(program), "."]
        built = subprocess.run(command, cwd=module, capture_output=True, text=True, check=False)
    if built.returncode != 0:
        raise DeciderError(f"cannot build {module}:\n{built.stderr.strip()}")
    if not os.access(program, os.X_OK):
        raise DeciderError(f"{module} is not a program: it needs a main that calls decider.Main")
    return str(program)
