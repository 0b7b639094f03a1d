"""What 'init' does: choosing a profile or drafting a mapping, and showing what comes of it."""
