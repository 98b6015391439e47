"""Files in and out. They are read and written with no lock held."""
