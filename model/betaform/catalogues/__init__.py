"""Look up sections, bars, bolts and grades by name, in `betaform_resources/catalogues`."""
