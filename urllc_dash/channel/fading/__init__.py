"""What the block-fading channels share: their blocks, their gains and their base class."""
