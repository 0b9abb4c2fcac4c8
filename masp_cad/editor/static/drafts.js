// What is typed in a field is a draft until the server has saved it. A draft belongs to what was
// selected as it was typed, outlasts every redrawing, and is listed for as long as it is refused.

import { button, byId, element } from "./dom.js";
import { emit } from "./store.js";
import { change } from "./work.js";

export const drafts = new Map();

function list() {
  const refused = [...drafts.values()].filter(draft => draft.reason);
  byId("unsaved").hidden = !refused.length;
  byId("unsaved").replaceChildren(...refused.map(draft => element(
    "li.line", {},
    element("span", {}, element("b", {}, `Not saved: ${draft.title}, “${draft.text.slice(0, 60)}”. `), draft.reason),
    button("Correct it", draft.correct),
    button("Discard", draft.discard),
  )));
  emit("drafts");
}

// A field that is saved as it is left. Enter leaves it, and Escape discards what was typed.
//   subject()       { ids, title, select } for what the field now shows
//   stored()        its saved text
//   made(ids, text) the change that saves a text
// Gives the function that fills the field.
export function draftField(input, { subject, stored, made }) {
  let key = null;

  function fill() {
    const earlier = key;
    key = JSON.stringify([input.id, subject().ids]);
    if (key !== earlier) save(drafts.get(earlier), false);
    const draft = drafts.get(key), text = draft?.text ?? stored();
    if (input.value !== text) {
      // Text that Tab has just selected stays so, or typing would add to it.
      const selected = document.activeElement === input && input.selectionStart === 0 && input.selectionEnd === input.value.length;
      input.value = text;
      if (selected) input.select();
    }
    input.setAttribute("aria-invalid", Boolean(draft?.reason));
  }

  function discard(draft) {
    drafts.delete(draft?.key);
    fill();
    list();
  }

  async function save(draft, again) {
    if (!draft || draft.sent === draft.text || (draft.reason && !again)) return;
    if (draft.text === draft.was) return discard(draft);
    const text = (draft.sent = draft.text);
    draft.was = null;
    const saved = await change(made(draft.ids, text), reason => draft.text === text && (draft.reason = reason));
    if (draft.sent === text) draft.sent = null;
    if (saved && draft.text === text && drafts.get(draft.key) === draft) drafts.delete(draft.key);
    fill();
    list();
  }

  input.oninput = () => {
    if (!drafts.has(key)) {
      // Typing that ends as it began says nothing, unless it confirms an estimate.
      const was = input.matches(".estimated") && stored() ? null : stored();
      const draft = { key, was, ...subject(), discard: () => discard(draft), correct: () => (draft.select(), input.focus()) };
      drafts.set(key, draft);
    }
    drafts.get(key).text = input.value;
    emit("drafts");
  };
  // A press on Discard is no reason to try again.
  input.onblur = event => save(drafts.get(key), !byId("unsaved").contains(event.relatedTarget));
  input.addEventListener("keydown", event => {
    if (event.isComposing) return;
    if (event.key === "Escape") discard(drafts.get(key));
    if (event.key === "Escape" || (event.key === "Enter" && input.matches("input"))) input.blur();
  });
  return fill;
}

addEventListener("beforeunload", event => drafts.size && event.preventDefault());
