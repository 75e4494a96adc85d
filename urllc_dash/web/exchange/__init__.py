"""One request and its reply, in the settled lane and in the preview."""
