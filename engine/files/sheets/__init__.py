"""Spreadsheet import, in three steps that every procedure shares.

`read` turns a file into sheets of cells, `detect` proposes a layout for a schema, and `extract` turns
a sheet and a layout, perhaps corrected by the user, into a table.
"""
