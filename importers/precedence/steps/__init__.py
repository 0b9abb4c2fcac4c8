"""From the chosen build to tasks, rules and findings."""
