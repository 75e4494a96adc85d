"""Physical layer → `ServiceLaw`."""
