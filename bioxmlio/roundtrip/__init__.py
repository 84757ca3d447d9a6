"""What travels in properties and headers, so that records come back exactly."""
