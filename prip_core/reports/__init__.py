"""Tables, charts, the map and files to take away, from a replayed plan."""
