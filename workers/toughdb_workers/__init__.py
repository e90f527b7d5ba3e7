"""Celery workers and schedules."""
