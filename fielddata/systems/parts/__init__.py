"""The independent parts that a model is built into, each able to give its own chances."""
