"""The parts of reading a list of jobs, which `collective.formats.jobs` puts together."""
