"""The errors coldform raises on purpose."""

from collections.abc import Iterator
from contextlib import contextmanager


class ColdformError(Exception):
    """Base of every error that coldform raises on purpose."""


class InputError(ColdformError, ValueError):
    """A study, table or argument is wrong. The message names the cause."""


class StoreError(ColdformError):
    """Results could not be written, as on a full disk. Those written before are safe."""


class AnalysisError(ColdformError, RuntimeError):
    """An analysis could not produce a result."""


def join_messages(*messages: str | None) -> str:
    """Return causes and warnings as the one line of a result's ``message``. Empty ones are left out."""
    return "; ".join(filter(None, messages))


@contextmanager
def fitting(name: str) -> Iterator[None]:
    """Blame a file when its numbers are so far from a real record's that a fit breaks down."""
    try:
        yield
    except InputError:
        raise
    except (ArithmeticError, ValueError, IndexError) as error:
        raise InputError(f"{name} cannot be fitted ({error}); look in it for a wild value or a wrong column") from error
