"""A way for long loops to report how far they are. Nothing is shown unless an application watches."""

from collections.abc import Callable, Collection, Iterable
from contextvars import ContextVar
from typing import Any, TypeVar

T = TypeVar("T")

WATCHER: ContextVar[Callable[[Collection[Any], str], Iterable[Any]] | None] = ContextVar("watcher", default=None)


def tracked(items: Collection[T], title: str) -> Iterable[T]:
    """The items, counted off under a title."""
    watcher = WATCHER.get()
    return watcher(items, title) if watcher else items
