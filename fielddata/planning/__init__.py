"""Laws and demand to spares and replacement intervals."""
