"""What the order table means."""
