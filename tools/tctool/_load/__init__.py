"""From the name or file by which a user gives a type to its checked curve."""
