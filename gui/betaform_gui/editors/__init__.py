"""Fields, delegates, tables and forms that edit the models."""
