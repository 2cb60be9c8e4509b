"""Studies, and the files uploaded into them."""
