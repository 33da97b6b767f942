// A vertex in the middle of a ring of its neighbours. A place on the ring depends only on a
// neighbour's number.
/* global html, svg, data */
/* exported drawNeighborhood, FATES */

const FATES = ['kept', 'added', 'removed', 'changed'];
const SIGNS = ['', '+', '×', '~'];
const RADIUS = 132;

function clipped(key, most) {
  const characters = [...key];
  return characters.length <= most ? key : characters.slice(0, most - 1).join('') + '…';
}

function angleOf(node, count) {
  return 2 * Math.PI * (node - 0.5) / (count - 1) - Math.PI / 2;
}

function pointOf(node, count) {
  return node === 0 ?
      [0, 0] :
      [RADIUS * Math.cos(angleOf(node, count)), RADIUS * Math.sin(angleOf(node, count))];
}

/** `turn` counts the links before it between the same two, so that each gets its own curve. */
function drawLink({from, to, fate}, turn, count) {
  const [a, b] = [pointOf(from, count), pointOf(to, count)];
  const group = svg('g', {class: FATES[fate]});
  const sign = ([x, y]) => svg('text', {class: 'sign', x, y}, SIGNS[fate]);
  if (from === to) {
    const angle = from === 0 ? -Math.PI / 2 : angleOf(from, count) + Math.PI;
    const out = (length, turned) =>
        [a[0] + length * Math.cos(angle + turned), a[1] + length * Math.sin(angle + turned)];
    group.append(
        svg('path', {class: 'link', d: `M${a}C${out(40, -0.6)} ${out(40, 0.6)} ${a}`}),
        sign(out(25, 0)));
    return group;
  }
  const isSpoke = from === 0 || to === 0;
  const bend = (from < to ? 1 : -1) * [0, 0.1, -0.1, 0.2, -0.2][turn % 5];
  const pull = isSpoke ? 0.5 : 0.32;
  const control =
      [pull * (a[0] + b[0]) + bend * (b[1] - a[1]), pull * (a[1] + b[1]) - bend * (b[0] - a[0])];
  const along =
      t => [0, 1].map(i => (1 - t) ** 2 * a[i] + 2 * t * (1 - t) * control[i] + t * t * b[i]);
  group.append(svg('path', {class: 'link', d: `M${a}Q${control} ${b}`}));
  if (data.directed) {
    const t = to === 0 ? 0.16 : 0.92;
    const [tip, behind] = [along(t), along(t - 0.01)];
    const degrees = Math.atan2(tip[1] - behind[1], tip[0] - behind[0]) * 180 / Math.PI;
    group.append(svg(
        'path',
        {class: 'head', d: 'M3 0L-5 4V-4Z', transform: `translate(${tip}) rotate(${degrees})`}));
  }
  if (fate !== 0) group.append(sign(along(!isSpoke ? 0.5 : from === 0 ? 0.72 : 0.44)));
  if (!isSpoke) group.setAttribute('opacity', 0.55);
  return group;
}

function drawNode(key, node, count, isLinked) {
  const title = svg('title', {}, key);
  if (node === 0)
    return svg('g', {class: 'node'}, title, svg('text', {class: 'centre'}, clipped(key, 20)));
  const degrees = angleOf(node, count) * 180 / Math.PI;
  const isLeft = degrees > 90;
  const label =
      svg('text', {x: isLeft ? -8 : 8, 'text-anchor': isLeft ? 'end' : 'start'}, clipped(key, 13));
  const transform =
      `translate(${pointOf(node, count)}) rotate(${isLeft ? degrees - 180 : degrees})`;
  return svg(
      'g', {class: isLinked ? 'node' : 'node absent', transform}, title, svg('circle', {r: 3.5}),
      label);
}

/** The first key is the centre. Each link has `from`, `to` and a `fate`. */
function drawNeighborhood(keys, links) {
  const turns = new Map();
  const lines = links.map(link => {
    const pair = [link.from, link.to].sort().join();
    turns.set(pair, turns.has(pair) ? turns.get(pair) + 1 : 0);
    return drawLink(link, turns.get(pair), keys.length);
  });
  const nodes = keys.map(
      (key, node) => drawNode(
          key, node, keys.length, links.some(link => link.from === node || link.to === node)));
  const reach =
      RADIUS + 14 + 7 * Math.min(13, Math.max(0, ...keys.slice(1).map(key => key.length)));
  const picture =
      svg('svg', {
        class: 'drawing',
        viewBox: [-230, -reach, 460, 2 * reach].join(' '),
        role: 'img',
        'aria-label': `The neighbourhood of ${keys[0]}`
      },
          ...lines, ...nodes);
  const entries = [1, 2, 3, 0].map(
      fate => html(
          'span', {class: FATES[fate]}, svg('svg', {}, svg('path', {class: 'link', d: 'M0 5H22'})),
          `${SIGNS[fate]} ${FATES[fate]}`));
  return html('div', {}, picture, html('div', {class: 'legend'}, ...entries));
}
