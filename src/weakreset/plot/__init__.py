"""Drawing. It reads tables only."""
