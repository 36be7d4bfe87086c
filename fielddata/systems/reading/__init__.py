"""From the tables of a model file to a checked Model."""

from fielddata.systems.reading.model import read_model

__all__ = ["read_model"]
