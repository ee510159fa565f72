"""The public `Model`: its SDE, its fixed points, and the printed derivation."""
