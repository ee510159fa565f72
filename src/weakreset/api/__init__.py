"""The classes that `import weakreset` offers, and what stands behind them."""
