"""What an operator needs: the health route, logs, backups."""
