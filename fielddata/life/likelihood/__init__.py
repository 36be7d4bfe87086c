"""The likelihood engine: one set of array routines for every law, kind of censoring and number of groups."""
