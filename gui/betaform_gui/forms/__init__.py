"""Say what each input is called and means, for the window and the report, without Qt."""
