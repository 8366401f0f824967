"""What the ADCs with several inputs share."""
