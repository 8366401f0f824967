"""One generated module for each type. A board needs only those that it uses."""
