"""The stationary autocovariance at given lags."""
