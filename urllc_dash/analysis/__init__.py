"""Questions about scenarios: evaluate, sweep, throughput, best threshold, design."""
