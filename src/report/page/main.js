// Lays the page out, and wires its controls.
/* global html, part, shown, counted, data, versions, timeline, isTimed, when, pick, picked, onPick
 */
/* global addChart, zoomOut, describeVersion, drawFollowed, addVersionGraph */

function addSection(parent, title, remark = null) {
  return part(parent).appendChild(
      html('section', {}, html('h2', {}, title), remark && html('p', {class: 'aside'}, remark)));
}

function addTimeline() {
  const size = addSection('timeline', 'Size');
  addChart(size, [
    {name: 'edges', values: timeline.map(version => version.edges)},
    {name: 'vertices', values: timeline.map(version => version.vertices)},
  ]);
  const hidesFirst = timeline.length > 1 && timeline[0].isFirst;
  const changes = addSection(
      'timeline', 'Added and removed',
      `Removals point down.${
          hidesFirst ? ' The first version, which adds everything, is not drawn.' : ''}`);
  for (const [kind, field] of [['edges', 'edgeChanges'], ['vertices', 'vertexChanges']]) {
    const styles =
        [['added', '#087f5b', null], ['removed', '#c92a2a', null], ['changed', '#9c5d00', [2, 2]]];
    const series = styles.map(([fate, colour, dashes], i) => {
      const values = timeline.map(version => version[field][i]);
      const drawn = values.map(
          (value, at) => hidesFirst && at === 0 ? null :
              i === 1                           ? -value :
                                                  value);
      return {name: `${kind} ${fate}`, colour, dashes, values, drawn};
    });
    addChart(changes, series.filter((each, i) => i === 0 || each.values.some(Boolean)));
  }
}

function addRun({title, summary, lines, areLeaders}) {
  const section = addSection('runs', title);
  if (lines.length > 0) {
    section.append(html(
        'h3', {}, areLeaders ? 'Leading vertices, chosen on a sample of versions' : 'Vertices'));
    addChart(section, lines, true);
    section.append(html('h3', {}, 'Summary'));
  }
  const groups = summary[0].name === 'top' ? [summary] : summary.map(column => [column]);
  for (const group of groups) addChart(section, group);
}

function addFollowed(vertex) {
  const section = addSection(
      'runs', `Following ${vertex.key}`,
      'Each neighbour keeps its place, in the order in which they first appear.');
  section.classList.add('followed');
  addChart(section, [{name: 'its edges', values: vertex.degrees}]);
  const frame = section.appendChild(html('div', {}));
  onPick(index => frame.replaceChildren(drawFollowed(vertex, index)));
}

function addControls() {
  const last = timeline.length - 1;
  const slider = part('slider');
  slider.max = last;
  const step = count => pick(Math.max(0, Math.min(last, Number(slider.value) + count)));
  slider.oninput = () => step(0);
  part('previous').onclick = () => step(-1);
  part('next').onclick = () => step(1);
  part('unzoom').onclick = zoomOut;
  document.onkeydown = event => {
    const count = {ArrowLeft: -1, ArrowRight: 1}[event.key];
    if (event.key === 'Escape') zoomOut();
    if (!count || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    step(event.shiftKey ? 10 * count : count);
  };
  onPick(index => {
    if (index <= last) slider.value = index;
    part('position').textContent =
        index <= last ? `${shown(index + 1)} / ${shown(last + 1)}` : versions[index].id;
    part('picked').replaceChildren(...describeVersion(index));
  });
}

document.title = part('title').textContent = `History of ${data.title}`;
part('extent').textContent = [
  `${counted(data.inRange, 'version')}${data.inRange > timeline.length ? ', sampled,' : ''} from ${
      when(timeline[0])} to ${when(timeline[timeline.length - 1])}.`,
  isTimed ? '' : 'Charts go by the order of versions.',
  'Click a chart or press ← and → to pick one; drag to zoom.',
].join(' ');
part('notes').append(...data.notes.map(note => html('li', {}, `Note: ${note}.`)));
addControls();
addTimeline();
data.followed.forEach(addFollowed);
data.runs.forEach(addRun);
addVersionGraph(part('branches'));
pick(picked);
