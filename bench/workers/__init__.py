"""Run functions in other processes, here or on a cluster. Nothing here knows what a study is."""
