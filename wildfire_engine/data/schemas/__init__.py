"""Tables to schemas: which column plays which role, how it is written, and on what evidence."""
