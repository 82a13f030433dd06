"""The paper's figures and table, and some figures of our own."""
