"""Read a table as people save it: claims, marks and rosters alike."""
