"""Rational arithmetic through python-flint. Import these modules where they are first needed."""
