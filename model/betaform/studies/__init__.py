"""Define the studies. Each varies a check or a pair of R and S, and answers one question.

A study is a folder. Its `__init__` declares its fields and its `KIND`, and is loaded at launch. Its
`compute` module does the work, and is loaded on first use. `kinds` lists the folders.
"""
