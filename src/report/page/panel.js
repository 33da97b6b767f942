// What is shown of the picked version.
/* global html, table, shown, counted, data, versions, timeline, when, pick, drawNeighborhood */
/* exported describeVersion, drawFollowed */

function offerNearest(index) {
  const nearest =
      Object.keys(data.details)
          .map(Number)
          .filter(other => other < timeline.length)
          .reduce((best, other) => Math.abs(other - index) < Math.abs(best - index) ? other : best);
  const button = html('button', {}, 'Go to the nearest that has them');
  button.onclick = () => pick(nearest);
  return [
    html(
        'p', {class: 'aside'},
        'To keep this page small, only a sample of versions have their changes listed and drawn.'),
    button
  ];
}

function drawChange({nodes, links, around}) {
  const drawn = [];
  for (let i = 0; i < links.length; i += 3)
    drawn.push({from: links[i], to: links[i + 1], fate: links[i + 2]});
  const spokes = drawn.filter(link => link.from === 0 || link.to === 0).length;
  const extent = spokes < around ? `A sample: ${shown(spokes)} of its ${counted(around, 'edge')}` :
                                   `Its ${counted(around, 'edge')}`;
  return [
    html('h3', {}, `Most changed neighbourhood: ${nodes[0]}`),
    drawNeighborhood(nodes, drawn),
    html(
        'p', {class: 'aside'},
        `${extent}${spokes < drawn.length ? ', and changes among those neighbours' : ''}.`),
  ];
}

function describeChanges(details) {
  if (!details.nodes) return [html('p', {class: 'aside'}, 'This version changed nothing.')];
  const link = data.directed ? ' → ' : ' – ';
  const values = details.values.map(
      ([source, target, ...rest]) => [target === null ? source : source + link + target, ...rest]);
  return [
    ...drawChange(details),
    html('h3', {}, 'Largest changes'),
    table('busiest', ['Edges at', 'added', 'removed', 'changed'], details.busiest),
    ...(values.length > 0 ? [table('values', ['Value of', 'property', 'was', 'is'], values)] : []),
  ];
}

function describeVersion(index) {
  const version = versions[index];
  const details = data.details[index];
  return [
    html('h2', {}, when(version), ' ', html('code', {}, version.id)),
    html('p', {class: 'message'}, version.message),
    html(
        'p', {class: 'aside'},
        [
          version.author === 'unknown' ? '' : `By ${version.author}.`,
          index < timeline.length ? '' : 'It is not on the timeline.'
        ].join(' ')),
    table(
        'counts', ['', 'in all', 'added', 'removed', 'changed'],
        [
          ['Vertices', version.vertices, ...version.vertexChanges],
          ['Edges', version.edges, ...version.edgeChanges],
        ]),
    ...(details ? describeChanges(details) : offerNearest(index)),
  ];
}

/** A bit for out and one for in, and 4 where a value changed just then. */
function waysAt(events, index) {
  let ways = 0;
  for (let i = 0; i < events.length && events[i] <= index; i += 2)
    ways = events[i] === index ? events[i + 1] : events[i + 1] & 3;
  return ways;
}

function drawFollowed(vertex, index) {
  if (index >= timeline.length)
    return html('p', {class: 'aside'}, 'Pick a version on the timeline to see its neighbours.');
  const keys = [vertex.key];
  const links = [];
  for (const {key, isSelf, events} of vertex.neighbors) {
    const node = isSelf ? 0 : keys.push(key) - 1;
    const now = waysAt(events, index);
    const before = index === 0 && !timeline[0].isFirst ? now : waysAt(events, index - 1);
    for (const way of [1, 2].filter(bit => (now | before) & bit)) {
      const fate = !(before & way) ? 1 : !(now & way) ? 2 : now & 4 ? 3 : 0;
      links.push(way === 1 ? {from: 0, to: node, fate} : {from: node, to: 0, fate});
    }
  }
  return drawNeighborhood(keys, links);
}
