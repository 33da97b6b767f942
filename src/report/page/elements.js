// Builds the page's parts. A string is only ever a text node, and never markup.
/* exported html, svg, part, table, shown, counted */

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children.filter(child => child !== null));
  return element;
}

function html(tag, attributes, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function svg(tag, attributes, ...children) {
  return filled(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

function part(id) {
  return document.getElementById(id);
}

/** Whole numbers in full, and others to six digits. */
function shown(value) {
  if (typeof value !== 'number') return value === null ? '–' : value;
  if (Number.isInteger(value)) return value.toLocaleString('en');
  return Math.abs(value) < 1e-4 ? value.toExponential(5) :
                                  value.toLocaleString('en', {maximumSignificantDigits: 6});
}

function counted(number, one, many = one + 's') {
  return `${shown(number)} ${number === 1 ? one : many}`;
}

function table(name, header, rows) {
  const line = (tag, cells) => html('tr', {}, ...cells.map(cell => html(tag, {}, shown(cell))));
  return html('table', {class: name}, line('th', header), ...rows.map(row => line('td', row)));
}
