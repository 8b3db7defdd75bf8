"""What protects the battery, the panel and the stage."""
