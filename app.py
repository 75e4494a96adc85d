"""`gunicorn app:server`, or `python app.py` with the flags of the `urllc-dash` command."""

if __name__ == "__main__":
    from urllc_dash.cli import main

    raise SystemExit(main())

from urllc_dash.web.app import create_app

app = create_app()
server = app.server
