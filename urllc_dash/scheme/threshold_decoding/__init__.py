"""The stopping time and the undetected error of VLSF."""
