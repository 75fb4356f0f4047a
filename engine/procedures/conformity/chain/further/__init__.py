"""The checks besides that of the error."""
