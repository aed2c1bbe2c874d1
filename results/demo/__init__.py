"""Three invented consultations with generated ballots. They have no team, so no account comes with them."""
