"""Who is asking: logins and API tokens."""
