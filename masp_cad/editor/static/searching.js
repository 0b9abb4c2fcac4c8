// Which parts a search finds.

// "M5 × 12", "m5x12" and "M5*12" are the same, and so are "é" and "e", or "0,5" and "0.5".
const plain = text => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase()
  .replace(/(?<=\d)\s*[x×*]\s*(?=\d)/g, "x").replace(/(?<=\d),(?=\d)/g, ".");

// `entries` are { id, items, text }: a part, the item numbers of it and of its modules, and its names.
// A word that is an item number finds that item, and not every name that has its digits somewhere.
export function search(typed, entries) {
  const words = plain(typed).replace(/\bitem\s+(\w+)/g, "[$1]").split(/\s+/).filter(Boolean);
  if (!words.length) return null;
  const parts = entries.map(({ id, items, text }) => ({ id, items: items.map(plain), text: plain(text) }));
  const tests = words.map(word => {
    const [, item] = word.match(/^(?:\[|#)(.+?)\]?$/) ?? [], isItem = each => parts.some(part => part.items.includes(each));
    if (item && isItem(item)) return part => part.items.includes(item);
    if (words.length === 1 && /^\d/.test(word) && isItem(word)) return part => part.items.includes(word) || part.text.split(/\s+/).includes(word);
    return part => part.items.includes(word) || part.text.includes(word) || part.id.includes(word);
  });
  return new Set(parts.filter(part => tests.every(test => test(part))).map(part => part.id));
}
