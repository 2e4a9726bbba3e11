"""The steps of tools/site.py: find the labs, thin their stops, draw them, and write the pages."""
