"""Tables to checked events, lives, assets and parts, and from those the history of the fleet."""
