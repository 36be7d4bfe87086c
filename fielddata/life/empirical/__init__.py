"""What the lives show before any law is assumed: P*(t), its band, the histogram and sample statistics."""
