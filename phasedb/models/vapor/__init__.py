"""Vapour models for the activity models."""
