"""Block diagrams, standby and Markov models."""
