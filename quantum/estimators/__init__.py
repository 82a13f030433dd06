"""The classical half of mean estimation (Imported Theorem 3.4): which shots to take.

`heralded` and `clipped` are proved, and `vector_rounds` is only tested. They share the other files.
"""
