// The version graph, newest first, with a row for each version and lanes between them.
/* global html, svg, counted, data, versions, when, pick, onPick, COLOURS */
/* exported addVersionGraph */

const ROW = 28;
const LANE = 16;

/** Gives each node its lane, and each link to a parent the lane that it runs down. */
function assignLanes(nodes) {
  const waiting = [];
  const freeLane = () => waiting.includes(null) ? waiting.indexOf(null) : waiting.length;
  return nodes.map((node, row) => {
    const lane = waiting.includes(row) ? waiting.indexOf(row) : freeLane();
    waiting.forEach((target, i) => {
      if (target === row) waiting[i] = null;
    });
    const links = node.parents.map(([parent, between], i) => {
      const own = i === 0 ? lane : waiting.includes(parent) ? waiting.indexOf(parent) : freeLane();
      waiting[own] = parent;
      return {parent, between, lane: own};
    });
    return {lane, links};
  });
}

function drawLanes(nodes) {
  const layout = assignLanes(nodes);
  const at = (lane, row) => [LANE * (lane + 0.5), ROW * (row + 0.5)];
  const colour = lane => COLOURS[lane % COLOURS.length];
  const lines = layout.flatMap(
      ({lane, links}, row) => links.map(
          link => svg('path', {
            d: `M${at(lane, row)}L${at(link.lane, row + 0.5)}L${at(link.lane, link.parent - 0.5)}L${
                at(layout[link.parent].lane, link.parent)}`,
            stroke: colour(link.lane),
            'stroke-dasharray': link.between > 0 ? '2 3' : 'none',
          })));
  const dots = layout.map(({lane}, row) => {
    const [cx, cy] = at(lane, row);
    return svg('circle', {
      cx,
      cy,
      r: 4.5,
      stroke: colour(lane),
      'stroke-width': 2,
      fill: nodes[row].isMerge ? '#fff' : colour(lane)
    });
  });
  const lanes =
      1 + Math.max(...layout.flatMap(({lane, links}) => [lane, ...links.map(link => link.lane)]));
  return svg(
      'svg', {width: LANE * lanes + 4, height: ROW * nodes.length, 'aria-hidden': true}, ...lines,
      ...dots);
}

function addVersionGraph(parent) {
  const rows = data.graph.map(node => {
    const version = versions[node.version];
    const between = node.parents.length > 0 ? node.parents[0][1] : 0;
    const button = html(
        'button', {title: version.message},
        ...node.branches.map(name => html('span', {class: 'branch'}, name)),
        ...node.tags.map(name => html('span', {class: 'tag'}, name)),
        html('span', {class: 'aside'}, when(version)), node.isMerge ? html('b', {}, 'merge') : null,
        html('span', {}, version.message),
        between > 0 ? html('span', {class: 'aside'}, `after ${counted(between, 'more version')}`) :
                      null);
    button.onclick = () => pick(node.version);
    onPick(index => button.setAttribute('aria-current', index === node.version));
    return button;
  });
  parent.append(drawLanes(data.graph), html('div', {}, ...rows));
}
