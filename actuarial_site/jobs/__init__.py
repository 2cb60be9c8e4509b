"""The life cycle that readings and runs share. The row is the truth, the broker a doorbell."""
