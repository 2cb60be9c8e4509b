from django.dispatch import Signal

moved_on = Signal()
"""Sent by a worker after each job and each sweep: what waited for a job may now go on."""
