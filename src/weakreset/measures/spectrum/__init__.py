"""The power spectrum over frequency, or over wavenumber at zero frequency."""
