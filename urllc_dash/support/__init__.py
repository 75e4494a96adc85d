"""What every stage uses and none owns: array types, sequences, notation, memo and work meter."""
