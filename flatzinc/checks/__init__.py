"""Tests a solution against the model as read. It shares no logic with the propagators."""
