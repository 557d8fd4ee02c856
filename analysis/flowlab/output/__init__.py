"""Tables and figures, in the formats that a paper needs."""
