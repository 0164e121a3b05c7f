"""Present the document as Qt item models."""
