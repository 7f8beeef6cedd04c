"""Plumbing: checks, deadlines, caches, files and wording. Nothing here knows about the model."""
