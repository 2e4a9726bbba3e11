"""What every lab is made of: controls, a canvas, and the view that joins them."""
