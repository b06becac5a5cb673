"""A system as a map from inputs to outputs."""
