"""What the add-on draws: its sidebar tabs, and the overlay in the viewport."""
