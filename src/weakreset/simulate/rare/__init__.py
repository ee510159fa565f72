"""What ordinary runs would not see: rare events, other wells, and very long passages."""
