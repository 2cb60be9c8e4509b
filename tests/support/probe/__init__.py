"""A field whose analysis is slow, greedy or broken on demand, to test the platform with."""

LABEL = "Probe"
