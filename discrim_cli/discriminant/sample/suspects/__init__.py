"""Warnings about values, variables and groups that are probably not what they seem."""
