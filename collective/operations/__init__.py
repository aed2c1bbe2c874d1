"""Running the site: its processes, its start-up and its backups."""
