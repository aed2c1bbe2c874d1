"""What lets anyone check a result: the bundle, the published ballots and the look-up of a tracker."""
