"""The main job: calls the lower layers in order."""
