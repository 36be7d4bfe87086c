"""The command line, run in this process."""

import json

from click.testing import CliRunner

from fielddata.cli import main

PUMPS = """asset,start,end,kind,component
P1,2024-01-02 08:00,2024-01-02 12:00,failure,bearing
P1,2024-01-02 10:00,2024-01-02 14:00,failure,seal
P1,2024-01-05 00:00,2024-01-05 02:00,maintenance,
P1,2024-01-07 22:00,2024-01-08 04:00,failure,bearing
P1,2024-01-07 22:00,2024-01-08 04:00,failure,bearing
P2,2024-01-04 00:00,2024-01-04 03:00,replacement,bearing
P2,2024-01-06 00:00,2024-01-07 00:00,idle,
P2,2024-01-10 20:00,,failure,seal
"""
REGISTER = "asset,type,in service\n" + "".join(f"P{n},pump,2024-01-01\n" for n in (1, 2, 3))
SMALL_LOG = ("pumps.csv", "--assets", "assets.csv", "--start", "2024-01-01", "--end", "2024-01-10")


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def as_json(*arguments):
    done = run(*arguments, "--json")
    assert done.exit_code == 0, done.stderr
    return json.loads(done.stdout)


def refusal(*arguments):
    """The one message that unusable input gets."""
    done = run(*arguments)
    assert (done.exit_code, done.stdout, len(done.stderr.splitlines())) == (2, "", 1), done.output
    return done.stderr


def group(result, component=None, asset_type=None):
    return next(g for g in result["groups"] if g["component"] == component and asset_type in (None, g["type"]))


def codes(result):
    return {warning["code"] for warning in result["warnings"]}
