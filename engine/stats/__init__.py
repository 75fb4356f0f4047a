"""Mathematics on arrays, with no knowledge of studies, files or texts."""
