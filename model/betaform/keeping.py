"""Keep the results of slow work, so that a keystroke repeats only what it has changed."""

from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, TypeVar, cast

from betaform.progress import LONG_WORK, Progress, unwatched

_T = TypeVar("_T")
_Work = TypeVar("_Work", bound=Callable[..., Any])


class Memo:
    """A memo keeps the last few results of work that takes long."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._known: dict[Hashable, Any] = {}

    def __contains__(self, key: Hashable) -> bool:
        return key in self._known

    def get(self, key: Hashable, work: Callable[[], _T], progress: Progress) -> _T:
        """Return the result that is kept for `key`, or else do the `work` now and keep it."""
        known = self._known
        if key not in known:
            progress(LONG_WORK)
        value: _T = known[key] if key in known else work()
        # A new table each time, since the window's thread and a worker may both be here.
        others = [item for item in known.items() if item[0] != key]
        self._known = dict([*others, (key, value)][-self._most :])
        return value


def kept(count: int) -> Callable[[_Work], _Work]:
    """Make a function keep its `count` latest results. Its last argument must be its Progress.

    The other arguments are the key. They must be frozen input or plain values, whose `repr` says
    all about them. Unlike a hash, that also serves a check which a script has given a list.
    A `repr` lacks an item's identity, so a result that hands a check on needs that as an argument.
    Work that raises or is cancelled leaves nothing behind.
    """

    def decorate(work: _Work) -> _Work:
        memo = Memo(count)

        @wraps(work)
        def keeping(*arguments: Any) -> Any:
            # The work itself says whether it is long.
            return memo.get(repr(arguments[:-1]), lambda: work(*arguments), unwatched)

        return cast(_Work, keeping)

    return decorate
