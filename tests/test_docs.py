import re

from benchmarks.harness import ROOT
from scripts.parameter_table import with_tables
from urllc_dash.lessons.files import read_lesson

PAGES = {
    path: path.read_text(encoding="utf-8") for path in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]
}


def test_the_reference_lists_todays_fields_and_keys():
    assert PAGES[ROOT / "docs" / "reference.md"].count("<!-- end -->") == 3
    assert [path.name for path, text in PAGES.items() if with_tables(text) != text] == []


def test_links_between_pages_lead_somewhere():
    links = [
        (p, link) for p, text in PAGES.items() for link in re.findall(r"\]\(([^):#]+)[)#]", text)
    ]
    assert links and all((page.parent / link).exists() for page, link in links)


def test_the_teachers_example_is_a_valid_lesson(tmp_path):
    example = re.search(r"```toml\n(.*?)```", PAGES[ROOT / "docs" / "teaching.md"], re.DOTALL)[1]
    (tmp_path / "example.toml").write_text(example, encoding="utf-8")
    assert read_lesson(tmp_path / "example.toml").steps[0].claim
