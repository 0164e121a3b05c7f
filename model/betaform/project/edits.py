"""Edit a project or a tuple of rows. Each function returns a new value."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import count
from typing import Any, TypeVar, cast

from betaform.project import ties
from betaform.project.types import (
    Check,
    Item,
    Project,
)

_Item = TypeVar("_Item")


def replaced(items: tuple[_Item, ...], index: int, item: _Item) -> tuple[_Item, ...]:
    """Return the tuple with another item at this index."""
    return (*items[:index], item, *items[index + 1 :])


def removed(items: tuple[_Item, ...], indexes: Collection[int]) -> tuple[_Item, ...]:
    """Return the tuple without the items at these indexes."""
    return tuple(item for index, item in enumerate(items) if index not in indexes)


def unused_name(stem: str, taken: Collection[str], separator: str = " ") -> str:
    """Return the stem if it is free, or else the stem with the first free number from 2."""
    if stem not in taken:
        return stem
    return next(name for n in count(2) if (name := f"{stem}{separator}{n}") not in taken)


def changed_record(item: _Item, changes: dict[str, Any]) -> _Item:
    """Copy a frozen record, with other values for the fields that `changes` names."""
    return cast("_Item", replace(cast("Any", item), **changes))


def _holder(item: Item) -> str:
    return "checks" if isinstance(item, Check) else "studies"


def _with_items(project: Project, like: Item, items: Iterable[Item]) -> Project:
    return changed_record(project, {_holder(like): tuple(items)})


def with_item(project: Project, item: Item, after: Item | None = None) -> Project:
    """Add a check or a study after another one, or at the end of its kind."""
    items = getattr(project, _holder(item))
    place = next(
        (i + 1 for i, other in enumerate(items) if after and other.identity == after.identity),
        len(items),
    )
    return _with_items(project, item, (*items[:place], item, *items[place:]))


def with_changed_item(project: Project, item: Item) -> Project:
    """Replace the check or study that `item` is an edit of, and update what is tied to it."""
    items = getattr(project, _holder(item))
    changed = _with_items(
        project, item, (item if i.identity == item.identity else i for i in items)
    )
    old = next((i for i in items if i.identity == item.identity), item)
    return ties.after_change(changed, old, item)


def without_item(project: Project, item: Item) -> Project:
    """Remove a check or a study from the project."""
    return _with_items(project, item, (i for i in getattr(project, _holder(item)) if i is not item))
