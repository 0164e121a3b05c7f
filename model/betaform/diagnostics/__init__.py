"""Tell the user what to know about a finished result, as data."""
