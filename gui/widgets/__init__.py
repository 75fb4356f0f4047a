"""Widgets that the pages of all procedures are built from."""
