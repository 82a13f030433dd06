"""The fast arithmetic on one block of rows: nearest centres, offsets from them, and means."""
