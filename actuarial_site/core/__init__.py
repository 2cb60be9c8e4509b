"""What an analysis is made of: kinds, parameters, results, dashboards and the registry."""
