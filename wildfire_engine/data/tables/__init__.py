"""Reading bytes into tables: archives, encodings, separators, sheets, headers and preambles."""
