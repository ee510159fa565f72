"""The covariance of two copies, which common resets bring about."""
