"""Set a choice as an engineer writes it, with its cases behind a brace."""

from betaform.formula.layout import Box


def as_cases(box: Box) -> Box:
    """Return a formula that is an `if` as its cases: values and tests in turn, then the last value.

    Any other formula stays as it is.
    """
    match _call(box):
        case "if", [test, value, otherwise]:
            rest = as_cases(otherwise)
            return ["cases", as_cases(value), test] + (rest[1:] if rest[0] == "cases" else [rest])
    return box


def _call(box: Box) -> tuple[str, list[Box]]:
    """Return the function that a box calls, and its arguments. It sees through a mark."""
    match box:
        case ["held", inner]:
            return _call(inner)
        case ["row", ["text", str(function)], ["group", ["row", *listed]]]:
            return function, listed[::2]
    return "", []
