"""Progress reports from long loops. Nothing is shown unless the application sets `WATCHER`."""

from collections.abc import Callable, Collection, Iterable
from contextvars import ContextVar
from typing import Any, TypeVar

T = TypeVar("T")

WATCHER: ContextVar[Callable[[Collection[Any], str], Iterable[Any]] | None] = ContextVar("watcher", default=None)


def tracked(items: Collection[T], title: str) -> Iterable[T]:
    """The items to loop over. If a watcher is set, it shows their progress under `title`."""
    watcher = WATCHER.get()
    return watcher(items, title) if watcher else items
