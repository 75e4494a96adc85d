"""No label overlaps another or is clipped, on any view, preset or lesson step."""

import pytest

from urllc_dash.lessons.files import load_lessons
from urllc_dash.paper.figures import FIGURES
from urllc_dash.scenario.nr.presets import NR_PRESETS
from urllc_dash.scenario.presets import PRESETS
from urllc_dash.web.state.options import VIEW_LABELS

FAULTS = """() => {
  const faults = [];
  const box = (element) => element.getBoundingClientRect();
  const shared = (a, b, low, high) => Math.min(a[high], b[high]) - Math.max(a[low], b[low]);
  // A text's box includes some space above and below its letters.
  const meet = (a, b) => shared(a, b, "left", "right") > 1 && shared(a, b, "top", "bottom") > 4;
  const within = (a, b) =>
    a.left > b.left - 2 && a.right < b.right + 2 && a.top > b.top - 4 && a.bottom < b.bottom + 4;
  const seen = (element) => element.checkVisibility() && box(element).width > 0;
  for (const card of [...document.querySelectorAll("[data-plot]")].filter(seen)) {
    const say = (...words) => faults.push([card.dataset.plot, ...words].join(" "));
    const [frame, area] = [".layers", ".nsewdrag"].map((name) => box(card.querySelector(name)));
    const labels = [...card.querySelectorAll(".holder text, .note, h2, select, .subtitle, .tools")]
      .filter((one) => seen(one) && (one.textContent.trim() || one.matches(".tools")));
    labels.forEach((label, place) => {
      const [own, text] = [box(label), label.textContent.slice(0, 40)];
      if (label.matches("text") && !within(own, frame)) say("clips", text);
      if (label.closest(".annotation") && !within(own, area)) say("runs over its axis:", text);
      if (label.closest(".legend") && meet(own, area)) say("has its legend in the plot:", text);
      for (const other of labels.slice(0, place)) {
        if (meet(own, box(other))) say("overlaps", text, "and", other.textContent.slice(0, 40));
      }
    });
    const title = card.querySelector(".ytitle");
    for (const line of title ? card.querySelectorAll(".legendlines path") : []) {
      const { left, top } = box(line);
      if (left < box(title).right && top > box(title).top) say("has its legend on an axis title");
    }
    const scrollbar = card.querySelector(".legend .scrollbar");
    if (Number(scrollbar?.getAttribute("height"))) say("scrolls its legend");
    if (area.height < 80) say("is flat");
  }
  const texts = [...document.querySelectorAll("button, label, h2, dt, dd, .headline")];
  for (const one of texts.filter((text) => seen(text) && !text.closest(".table, nav"))) {
    if (box(one).right > innerWidth + 1) faults.push(`off the screen: ${one.textContent}`);
  }
  for (const group of [...document.querySelectorAll(".segments")].filter(seen)) {
    if (!group.querySelector(":checked")) faults.push(`nothing is chosen: ${group.id}`);
  }
  if (document.documentElement.scrollWidth > innerWidth) faults.push("the page scrolls sideways");
  return faults;
}"""
SHOWN = "[...document.querySelectorAll('[data-plot]:not([hidden])')].map(card => card.dataset.plot)"
SCREENS = {"laptop": (1366, 768), "presented": (1280, 720), "phone": (390, 844)}
PAGES = {
    "views": [
        *(({"view": view, "code": "sample"}, "") for view in VIEW_LABELS),
        *(({"view": "paper", "figure": figure}, "") for figure in list(FIGURES)[1:]),
        ({"pin1": "Pinned scenario 1", "pin1_at": "snr_db=1", "snr_db": -4, "target": 1e-9}, ""),
    ],
    "presets": [
        *(({"view": view}, f"preset:{name}") for name in PRESETS for view in ("explore", "design")),
        *(({"view": "design", "mode": "nr"}, f"standard:{name}") for name in NR_PRESETS),
    ],
    "lessons": [
        ({"lesson": name, "step": step + 1, "guess": 0}, "")
        for name, lesson in load_lessons().items()
        for step in range(len(lesson.steps))
    ],
}


@pytest.mark.parametrize("pages", PAGES)
@pytest.mark.parametrize("screen", SCREENS)
def test_no_label_overlaps_or_is_clipped(visit, screen, pages):
    board, faults = visit("view=lessons", size=SCREENS[screen]), {}
    for keys, action in PAGES[pages]:
        texts = {key: str(value) for key, value in keys.items()}
        if screen == "presented" and "lesson" in keys:
            texts["present"] = "violation"  # the presentation follows the step's own plot
        board.page.evaluate("keys => urllc.restore(keys, 'history')", texts)
        if action:
            board.page.evaluate("action => urllc.act(action)", action)
        plots = board.settle().page.evaluate(SHOWN)
        for plot in plots if screen == "presented" and "present" not in texts else [None]:
            if plot:
                board.page.evaluate("present => urllc.edit({present})", plot)
            if found := board.settle().page.evaluate(FAULTS):
                faults[f"{keys} {action} {plot}"] = found
    assert not faults, "\n".join(f"{page}: {found}" for page, found in faults.items())


def test_the_check_finds_what_it_looks_for(visit):
    board = visit("view=paper")
    stray = {"text": "stray label", "showarrow": False, "xref": "paper", "yref": "paper", "y": 0.5}
    labels = [stray | {"x": x, "xanchor": "left"} for x in (0.5, 0.51, 0.99)]
    board.graph("paper-deadline").evaluate(
        "(plot, annotations) => Plotly.relayout(plot, {annotations})", labels
    )
    found = " ".join(board.page.evaluate(FAULTS))
    assert all(words in found for words in ("overlaps", "clips", "runs over its axis"))
