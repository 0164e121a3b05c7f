"""Take a valid check to its β, its code check, its design values and its required size."""
