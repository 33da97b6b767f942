// Lines over the timeline. All charts share their zoom, the pointer and the picked version.
/* global Dygraph, html, svg, part, shown, timeline, isTimed, places, when, pick, picked, onPick */
/* exported addChart, zoomOut, COLOURS */

const COLOURS = ['#0b63b6', '#d9480f', '#087f5b', '#9c36b5', '#9c5d00', '#0c8599'];
const charts = [];

function zoomAll(dateWindow) {
  for (const chart of charts) chart.plot.updateOptions({dateWindow});
  part('unzoom').disabled = dateWindow === null;
}

function zoomOut() {
  zoomAll(null);
}

function readAll(index) {
  for (const chart of charts) chart.read(index);
}

function axisNumber(number) {
  if (number !== 0 && Math.abs(number) < 1e-3) return number.toExponential(0);
  return number.toLocaleString('en', {notation: 'compact', maximumSignificantDigits: 4});
}

/** A few huge values would otherwise flatten all the rest. */
function needsLogScale(lines) {
  const all =
      lines.flatMap(line => line.values).filter(value => value !== null).sort((a, b) => a - b);
  return all.length > 0 && all[0] > 0 && all[all.length - 1] > 15 * all[all.length >> 1];
}

function wholeTicks(...range) {
  return Dygraph.numericTicks(...range).filter(tick => Number.isInteger(tick.v));
}

function plotOptions(lines, logscale) {
  const areWhole =
      lines.every(line => line.values.every(value => value === null || Number.isInteger(value)));
  const x = isTimed ? {pixelsPerLabel: 80, axisLabelWidth: 70} :
                      {ticker: wholeTicks, axisLabelFormatter: shown};
  const y = {axisLabelFormatter: axisNumber, axisLabelWidth: 44, pixelsPerLabel: 26, logscale};
  return {
    labels: ['x', ...lines.map((_, i) => `line${i}`)],
    series: Object.fromEntries(
        lines.map((line, i) => [`line${i}`, {color: line.colour, strokePattern: line.dashes}])),
    axes: {x, y: areWhole && !logscale ? {...y, ticker: wholeTicks} : y},
    legend: 'never',
    labelsUTC: true,
    strokeWidth: timeline.length > 600 ? 1 : 1.6,
    drawPoints: timeline.length <= 40,
    pointSize: 2.5,
    xRangePad: 8,
    yRangePad: 8,
    gridLineColor: '#e6eaee',
    axisLineColor: '#a9b2bc',
    highlightCallback: (event, place, points, row) => readAll(row),
    unhighlightCallback: () => readAll(picked),
    clickCallback: (event, place) => places.includes(place) && pick(places.indexOf(place)),
  };
}

/**
 * Each of `series` has a name and a value for each version. Those with text are only read out.
 * A series may bring its colour, its dashes, and `drawn` values that differ from those read out.
 */
function addChart(parent, series, isTall = false) {
  const isLine = each => each.values.every(value => typeof value !== 'string');
  const lines = series.filter(isLine).map((each, i) => ({
                                            colour: COLOURS[i % COLOURS.length],
                                            dashes: i < COLOURS.length ? null : [5, 3],
                                            ...each,
                                            values: each.drawn || each.values,
                                            source: each,
                                          }));
  const logscale = needsLogScale(lines);
  const cells = series.map(() => html('b', {}));
  const moment = html('span', {class: 'when'});
  const entries = series.map((each, i) => {
    const line = lines.find(({source}) => source === each);
    const sample = line ? svg('svg', {}, svg('path', {
                                d: 'M0 5H22',
                                stroke: line.colour,
                                'stroke-width': 3,
                                'stroke-dasharray': line.dashes || 'none'
                              })) :
                          null;
    return html('span', {class: 'entry'}, sample, html('span', {}, each.name), cells[i]);
  });
  const legend = parent.appendChild(html('div', {class: 'legend'}, ...entries, moment));
  const read = index => {
    const isOn = index < timeline.length;
    series.forEach((each, i) => cells[i].replaceChildren(shown(isOn ? each.values[index] : null)));
    moment.textContent = [
      logscale ? 'log scale' : '', isOn ? when(timeline[index]) : ''
    ].filter(Boolean).join(' · ');
    // It never shrinks, or the chart would jump under the pointer.
    legend.style.minHeight = `${legend.offsetHeight}px`;
  };
  onPick(read);
  if (lines.length === 0) return;

  const area = html('div', {
    class: isTall ? 'plot tall' : 'plot',
    role: 'img',
    'aria-label': `Chart of ${lines.map(line => line.name).join(', ')}`
  });
  const marker = html('div', {class: 'marker'});
  parent.append(html('div', {class: 'frame'}, area, marker));
  const mark = plot => {
    const [from, to] = plot.xAxisRange();
    marker.hidden = !(places[picked] >= from && places[picked] <= to);
    marker.style.left = `${plot.toDomXCoord(places[picked])}px`;
  };
  const rows = places.map(
      (place, i) => [isTimed ? new Date(place) : place, ...lines.map(line => line.values[i])]);
  const zoomCallback = (from, to) =>
      zoomAll(from <= places[0] && to >= places[places.length - 1] ? null : [from, to]);
  const plot =
      new Dygraph(area, rows, {...plotOptions(lines, logscale), drawCallback: mark, zoomCallback});
  charts.push({plot, read});
  onPick(() => mark(plot));
}
