// The page's data, and the version that is picked.
/* global part */
/* exported data, versions, timeline, isTimed, places, when, pick, picked, onPick */

const data = JSON.parse(part('data').textContent);

/** Those of the timeline, and then any others of the version graph. */
const versions =
    data.versions.map(([id, time, author, message, isFirst, vertices, edges, ...changes]) => ({
                        id,
                        time,
                        author: data.texts[author],
                        message: data.texts[message],
                        isFirst,
                        vertices,
                        edges,
                        vertexChanges: changes.slice(0, 3),
                        edgeChanges: changes.slice(3),
                      }));
const timeline = versions.slice(0, data.onTimeline);

/** Where times would put versions on top of each other, they go by their position. */
const instants = timeline.map(version => Date.parse(version.time));
const isTimed =
    timeline.length > 1 && instants.every((time, i) => i === 0 || time - instants[i - 1] >= 1000);
const places = isTimed ? instants : timeline.map((_, i) => i + 1);

function when(version) {
  return version.time.replace('T00:00:00Z', '').replace('T', ' ').replace(/(\.\d+)?Z$/, '');
}

let picked = timeline.length - 1;
const pickListeners = [];

function onPick(listener) {
  pickListeners.push(listener);
}

function pick(index) {
  picked = index;
  for (const listener of pickListeners) listener(index);
}
