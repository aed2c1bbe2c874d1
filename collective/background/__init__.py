"""Work that survives a crash. The database says what is left to do, and the queues hurry it along."""
