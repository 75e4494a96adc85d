import re

from benchmarks.harness import ROOT
from scripts.parameter_table import tables
from urllc_dash.lessons.files import read_lesson

PAGES = {
    path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
}


def test_the_reference_lists_todays_fields_and_keys():
    assert all(table in PAGES[ROOT / "docs" / "reference.md"] for table in tables())


def test_links_between_pages_lead_somewhere():
    links = [
        (p, link) for p, text in PAGES.items() for link in re.findall(r"\]\(([^):#]+)[)#]", text)
    ]
    assert links and all((page.parent / link).exists() for page, link in links)


def test_the_teachers_example_is_a_valid_lesson(tmp_path):
    example = re.search(r"```toml\n(.*?)```", PAGES[ROOT / "docs" / "teaching.md"], re.DOTALL)[1]
    (tmp_path / "example.toml").write_text(example, encoding="utf-8")
    assert read_lesson(tmp_path / "example.toml").steps[0].claim
