"""Whether a fitted law agrees with the lives."""
