"""From the worked sheets to an assignment that can be handed out."""
