"""Mathematics that several fields share."""
