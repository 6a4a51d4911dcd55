"""Constraints on tasks in time. Rules are written for lower bounds, and mirrored."""
