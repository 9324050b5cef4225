"""Whether volatility is higher after falls than after rises."""
