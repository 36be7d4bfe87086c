"""What the tables of several sections share."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fielddata.report.document import Column


def filled(columns: Sequence[Column]) -> list[Column]:
    """Without the columns that are missing throughout."""
    return [column for column in columns if pd.notna(np.asarray(column.values)).any()]
