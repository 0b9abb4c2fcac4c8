"use strict";
// Shows one card at a time. A foot switch is a keyboard with one or two keys.

const byId = id => document.getElementById(id);
const { edition } = JSON.parse(byId("data").textContent);
const cards = [...document.querySelectorAll(".card")];
const STORE = `masp-cad ${location.pathname}`;
const SWIPE = 60; // pixels
const DOUBLE_TAP = 400; // ms
let current = 0;

function go(index) {
  cards[current].hidden = true;
  current = Math.max(0, Math.min(cards.length - 1, index));
  const card = cards[current];
  card.hidden = false;
  card.scrollTop = 0;
  byId("slider").value = current;
  byId("back").disabled = current === 0;
  labelNext();
  try {
    localStorage.setItem(STORE, JSON.stringify({ edition, current }));
  } catch {} // the page works without storage, but forgets its place
}

// A place in other instructions means nothing in these.
function remembered() {
  try {
    const stored = JSON.parse(localStorage.getItem(STORE));
    return stored.edition === edition && Number.isInteger(stored.current) ? stored.current : 0;
  } catch {
    return 0;
  }
}

const back = () => go(current - 1);

function endIsUnseen() {
  const card = cards[current], end = card.querySelector(".words > :last-child") ?? card.lastElementChild;
  const canScroll = card.scrollHeight - card.scrollTop - card.clientHeight > 1;
  return canScroll && end.getBoundingClientRect().bottom > card.getBoundingClientRect().bottom + 1;
}

// Nobody must miss the end of a long card, and someone with both hands full cannot scroll.
function readOn() {
  if (!endIsUnseen()) return go((current + 1) % cards.length);
  cards[current].scrollTop += 0.8 * cards[current].clientHeight;
  labelNext();
}

function labelNext() {
  byId("next").dataset.goes = endIsUnseen() ? "down" : current === cards.length - 1 ? "again" : "on";
}

// A gloved finger often lands twice. A click that no pointer made has no `detail`.
function onceATap(act) {
  let last = -Infinity;
  return event => {
    if (event.detail && Math.abs(Date.now() - last) < DOUBLE_TAP) return;
    last = Date.now();
    act();
  };
}

const KEYS = new Map([
  ...["PageDown", " ", "Enter", "ArrowRight", "ArrowDown"].map(key => [key, readOn]),
  ...["PageUp", "Backspace", "ArrowLeft", "ArrowUp"].map(key => [key, back]),
  ["Home", () => go(0)],
  ["End", () => go(cards.length - 1)],
]);
// A key means the same whichever button was touched last, and a resting foot counts once.
for (const type of ["keydown", "keyup"]) {
  document.addEventListener(type, event => {
    if (event.ctrlKey || event.metaKey || event.altKey || !KEYS.has(event.key)) return;
    event.preventDefault();
    if (type === "keydown" && !event.repeat) KEYS.get(event.key)();
  });
}

let start = null;
const main = document.querySelector("main");
main.addEventListener("touchstart", event => {
  const zoomed = visualViewport.scale > 1.05;
  start = event.touches.length === 1 && !zoomed ? event.touches[0] : null;
}, { passive: true });
main.addEventListener("touchend", event => {
  if (!start) return;
  const end = event.changedTouches[0], x = end.clientX - start.clientX, y = end.clientY - start.clientY;
  start = null;
  if (Math.abs(x) > Math.max(SWIPE, 2 * Math.abs(y))) (x < 0 ? readOn : back)();
});

byId("back").onclick = onceATap(back);
byId("next").onclick = onceATap(readOn);
main.addEventListener("scroll", labelNext, true);
for (const type of ["load", "resize"]) addEventListener(type, labelNext);
byId("slider").oninput = event => go(Number(event.target.value));
byId("slider").max = cards.length - 1;
document.documentElement.classList.add("paged");
for (const card of cards) card.hidden = true;
go(remembered());
