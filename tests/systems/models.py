"""Short ways to write a model."""

from pytest import approx

import fielddata


def solve(elements, at=None, *, ask=None, **blocks):
    return fielddata.system({"elements": elements, "blocks": blocks}, at=at, **(ask or {}))


def rates(*values, times=1.0):
    return {f"e{i}": {"rate": value * times} for i, value in enumerate(values, 1)}


def alone(element, at=None):
    return solve({"a": element}, at)


def copies(element, count, at=None, kind="standby", ask=None, **keys):
    return solve({"a": element}, at, ask=ask, group={kind: ["a"], "copies": count, **keys})


def disguised(rate):
    """A constant rate that the program does not recognise as one, and so treats by its general methods."""
    return {"weibull": {"shape": 1, "scale": 1 / rate}}


def printed(value):
    """To the six digits that the worked problems give."""
    return approx(value, rel=4e-6, abs=0)


def relative(value, error=1e-9):
    """Without pytest's absolute tolerance, under which any tiny number would pass."""
    return approx(value, rel=error, abs=0)


def assert_within_stated_error(result, name, expected, at_most):
    data = result.to_dict()
    assert abs(data[name] - expected) <= data["errors"][name] + 1e-14 * abs(expected)
    assert data["errors"][name] <= at_most
