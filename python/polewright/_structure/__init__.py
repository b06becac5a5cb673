"""Jordan structures and symmetrizers."""
