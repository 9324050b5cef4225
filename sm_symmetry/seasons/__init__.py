"""The cycles of the calendar: where each row lies in them, and what they add."""
