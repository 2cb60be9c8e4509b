"""From an experience file to rating cells: factors, bands and checks that tariffs share."""
