"""`python -m urllc_dash` is the `urllc-dash` command."""

from urllc_dash.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
