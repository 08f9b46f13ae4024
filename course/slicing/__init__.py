"""Find which statements of a notebook a piece of code needs. This is called program slicing.

`cell_text` makes a cell into plain Python, with the help of `characters`. `statements` describes
each top-level statement, and `dependencies` chooses among them. No code is run.

The folder is copied into the browser, so it may import only the standard library and itself.
"""
