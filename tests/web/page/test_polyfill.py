import gzip
import re
from importlib.resources import files

from urllc_dash.web.page.polyfill import runtime_only

POLYFILL = (files("dash") / "deps/polyfill@7.12.1.min.js").read_bytes()


def test_the_page_gets_the_runtime_alone_compressed_or_not(http):
    address = re.search(r'src="([^"]*polyfill[^"]*)"', http.get("/").text)[1]
    plain = http.get(address).data
    assert b"regeneratorRuntime=" in plain and b"core-js" not in plain and b"core-js" in POLYFILL
    assert gzip.decompress(http.get(address, headers={"Accept-Encoding": "gzip"}).data) == plain


def test_another_version_is_left_whole():
    assert runtime_only(POLYFILL + b"\n") == POLYFILL + b"\n"
