"""What a realisation records for each kind of measure, and how records become a table."""
