"""Keep the results of slow work, so that a keystroke repeats only what it has changed."""

import threading
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

_Work = TypeVar("_Work", bound=Callable[..., Any])


def kept(count: int) -> Callable[[_Work], _Work]:
    """Make a function keep its `count` latest results. Its last argument must be its Progress.

    The other arguments are the key. They must be frozen input or plain values, whose `repr` says
    all about them. Unlike a hash, that also serves a check which a script has given a list.
    A `repr` lacks an item's identity, so a result that hands a check on needs that as an argument.
    Work that raises or is cancelled leaves nothing behind.
    """

    def decorate(work: _Work) -> _Work:
        results: dict[str, Any] = {}  # the latest comes last
        lock = threading.Lock()

        @wraps(work)
        def keeping(*arguments: Any) -> Any:
            key = repr(arguments[:-1])
            with lock:
                if key in results:
                    results[key] = results.pop(key)
                    return results[key]
            result = work(*arguments)
            with lock:
                results[key] = result
                if len(results) > count:
                    del results[next(iter(results))]
            return result

        return cast(_Work, keeping)

    return decorate
