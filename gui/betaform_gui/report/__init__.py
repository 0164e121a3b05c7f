"""Make the calculation report. It needs no Qt, so the command line makes the same one."""
