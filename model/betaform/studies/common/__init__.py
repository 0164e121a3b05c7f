"""Share code between studies, since no study may import another."""
