"""Files as plants save them to checked rows, with an account of every row and every choice."""

from fielddata.records.reading.inputs import Inputs, read_inputs, read_parts

__all__ = ["Inputs", "read_inputs", "read_parts"]
