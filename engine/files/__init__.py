"""All input and output: spreadsheets, project files and reports."""
