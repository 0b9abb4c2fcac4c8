"use strict";
// Shows one card at a time. A foot switch is a keyboard with one or two keys.

const byId = id => document.getElementById(id);
const { pictures, edition } = JSON.parse(byId("data").textContent);
const cards = [...document.querySelectorAll(".card")];
const STORE = `masp-cad ${location.pathname}`;
const SWIPE = 60; // pixels
let current = 0;

function go(index) {
  cards[current].hidden = true;
  current = Math.max(0, Math.min(cards.length - 1, index));
  const card = cards[current];
  for (const image of card.querySelectorAll("img:not([src])")) {
    image.src = `data:image/png;base64,${pictures[image.dataset.picture]}`;
  }
  card.hidden = false;
  card.scrollTop = 0;
  byId("slider").value = current;
  byId("back").disabled = current === 0;
  byId("next").classList.toggle("last", current === cards.length - 1);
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
const next = () => go((current + 1) % cards.length);

// Someone with both hands full cannot scroll, and must not miss the end of a long card.
function readOn() {
  const card = cards[current];
  if (card.scrollHeight - card.scrollTop - card.clientHeight > 16) card.scrollTop += 0.8 * card.clientHeight;
  else next();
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
  if (Math.abs(x) > Math.max(SWIPE, 2 * Math.abs(y))) (x < 0 ? next : back)();
});

byId("back").onclick = back;
byId("next").onclick = next;
byId("slider").oninput = event => go(Number(event.target.value));
byId("slider").max = cards.length - 1;
go(remembered());
