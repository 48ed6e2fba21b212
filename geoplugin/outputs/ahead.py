"""Building the large site solids on a second thread, while the outputs that need none are written."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from geometry.elements import Element
from geometry.solids.site_elements import EARTHWORKS


@contextmanager
def solids_ahead(elements: Iterable[Element]) -> Iterator[Callable[[], None]]:
    """Gives a function that waits for the solids, and raises what building them raised. Each element keeps its own.

    No other thread may ask for one before that. Leaving early waits only for the solid in hand.
    """
    pool = ThreadPoolExecutor(max_workers=1)
    try:
        jobs = [pool.submit(getattr, element, "mesh") for element in elements if element.work in EARTHWORKS]

        def wait() -> None:
            for job in jobs:
                job.result()

        yield wait
    finally:
        pool.shutdown(cancel_futures=True)
