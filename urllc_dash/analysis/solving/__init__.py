"""The design of a `Scenario`, and the search that all designs share."""
