// Building the page. Whatever is passed as a child becomes a text node, never markup.

export const byId = id => document.getElementById(id);

// element("button.quiet", { onclick }, "Hide"). Names with a hyphen, and `role`, are attributes.
export function element(description, properties = {}, ...children) {
  const [tag, ...classes] = description.split("."), made = document.createElement(tag);
  if (classes.length) made.className = classes.join(" ");
  for (const [name, value] of Object.entries(properties)) {
    if (name.includes("-") || name === "role") made.setAttribute(name, value);
    else made[name] = value;
  }
  made.append(...children.flat().filter(Boolean));
  return made;
}

export const button = (text, onclick, properties = {}) => element("button", { type: "button", onclick, ...properties }, text);

// Gives one class to a changing set of elements, touching only those.
export function marker(className) {
  let marked = [];
  return elements => {
    for (const each of marked) each.classList.remove(className);
    marked = elements.filter(Boolean);
    for (const each of marked) each.classList.add(className);
  };
}

export const figure = number => String(Math.round(number * 10) / 10);
export const seconds = number => `${figure(number)} s`;
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
export const distinct = values => [...new Set(values)];
export const adds = event => event.ctrlKey || event.metaKey;

// Draws a panel anew. The keyboard's focus stays on the element with the same `data-key`.
export function redraw(panel, ...children) {
  const focused = panel.contains(document.activeElement) && document.activeElement !== panel, { key } = document.activeElement?.dataset ?? {};
  panel.replaceChildren(...children);
  if (focused) ([...panel.querySelectorAll("[data-key]")].find(each => each.dataset.key === key) ?? panel).focus({ preventScroll: true });
}
