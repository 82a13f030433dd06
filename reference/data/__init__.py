"""What only fetches and checks rows: arrays, chunks and threads."""
