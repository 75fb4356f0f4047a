"""Making a report: its details, its preview, its files and its printing."""
