"""Edit the item models, through fields, delegates, tables and forms."""
