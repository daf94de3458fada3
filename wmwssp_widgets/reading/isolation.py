"""Run a reader in a process of its own, since a damaged file can make it crash or hang."""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import TypeVar, cast

from wmwssp_widgets.compute.common.messages import InputError
from wmwssp_widgets.reading.limits import MAX_READER_BYTES, MAX_READER_SECONDS

T = TypeVar("T")


def isolated(read: Callable[..., T], *arguments: object) -> T:
    """Return `read(*arguments)` or raise its error. A crash becomes a RuntimeError."""
    result = pickle.loads(_ask(pickle.dumps((read, arguments))))
    if isinstance(result, Exception):
        raise result
    return cast(T, result)


@lru_cache(maxsize=1)  # the planner reads a file again after each answer
def _ask(request: bytes) -> bytes:
    command = [sys.executable, "-P", "-m", __name__]
    # NumPy's threads would each take a share of the memory.
    env = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"}
    try:
        child = subprocess.run(
            command, input=request, env=env, capture_output=True, timeout=MAX_READER_SECONDS
        )
    except subprocess.TimeoutExpired:
        raise InputError(
            f"Reading the file took longer than the limit of {MAX_READER_SECONDS} seconds. It "
            "may be damaged.",
            "Save the columns that you need as CSV.",
        ) from None
    if child.returncode:
        raise RuntimeError("its reader crashed")
    return child.stdout


if __name__ == "__main__":
    if sys.platform == "linux":
        import resource

        with suppress(ValueError):  # a lower limit is in force
            resource.setrlimit(resource.RLIMIT_AS, (MAX_READER_BYTES, MAX_READER_BYTES))
    with open(os.dup(1), "wb") as answer:
        os.dup2(2, 1)  # what a library prints is no part of the answer
        try:
            read, arguments = pickle.load(sys.stdin.buffer)
            answer.write(pickle.dumps(read(*arguments)))
        except Exception as error:
            answer.write(pickle.dumps(error))
