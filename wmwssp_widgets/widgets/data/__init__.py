"""Entering data."""
