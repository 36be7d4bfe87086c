"""Lets ``python -m fielddata`` stand in for the command."""

from fielddata.cli import main

main(prog_name="fielddata")
