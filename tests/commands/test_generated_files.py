import re

from docs.generate import pages
from tests.helpers import ROOT


def test_generated_files_are_current():
    stale = [name for name, text in pages().items() if (ROOT / name).read_text() != text]
    assert stale == [], "run `make docs`"


def test_links_in_the_docs_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
