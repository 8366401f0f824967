"""From the bytes of a user's file to its lines of text. Nothing here knows of columns or units."""
