"""What each instance measures, and what that comes to for a recording or a study."""
