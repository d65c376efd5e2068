"""From a study's description to a plan, and to recipes that any process can follow."""
