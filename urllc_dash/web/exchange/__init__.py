"""One request and its reply: the state that the browser holds, and what changes it."""
