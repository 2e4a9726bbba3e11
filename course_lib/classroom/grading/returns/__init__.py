"""What goes back: feedback, the files to upload, and a summary for the next lecture."""
