"""Peak gains, stability radii and the margins of a loop."""
