"""Plans, tables and shards, as plain data that needs neither algebra nor a compiler."""
