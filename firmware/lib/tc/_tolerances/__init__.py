"""What the standards say about the wire itself."""
