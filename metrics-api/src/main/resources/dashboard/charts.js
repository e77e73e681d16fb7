// A page's headline figures, each over time.
import { byId, element } from './dom.js';
import * as format from './format.js';
import { LENGTHS, periodOf, periodStarts } from './range.js';

const HEIGHT = 150;
const WHOLE_STEPS = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10].flatMap((power) => [1, 2, 5].map((digit) => digit * 10 ** power));
const KINDS = {
  count: { long: format.count, short: format.shortCount, axis: { incrs: WHOLE_STEPS } },
  rate: { long: format.percent, short: format.shortPercent },
  money: { long: format.dollars, short: format.shortDollars },
};

export const ratio = (dividend, divisor) => (divisor > 0 ? dividend / divisor : null);

export const SPEND = { id: 'spend', title: 'Spend', kind: 'money', of: (sums) => sums.spend };

class Chart {
  constructor(figure, view) {
    Object.assign(this, { figure, view, kind: KINDS[figure.kind] });
    this.value = element('p', { id: figure.id, class: 'figure' }, '–');
    this.note = element('p', { class: 'note' });
    this.area = element('div', { class: 'plot blank', tabindex: '0', role: 'img', 'aria-label': `${figure.title} over time; the arrow keys step through it` });
    this.card = element('section', { class: 'card' }, element('h2', {}, figure.title), this.value, this.note, this.area);
    byId('charts').append(this.card);
    this.plot = new uPlot(this.options(), [[], [], []], this.area);
    this.resizing = new ResizeObserver(() => this.plot.setSize({ width: this.area.clientWidth, height: HEIGHT }));
    this.resizing.observe(this.area);
    this.area.addEventListener('keydown', (event) => this.step(event));
    this.area.addEventListener('blur', () => this.plot.setCursor({ left: -10, top: -10 }, true, true));
  }

  options() {
    const { zone, range } = this.view;
    const colour = (name) => () => getComputedStyle(this.card).getPropertyValue(name).trim();
    const axis = { stroke: colour('--muted'), font: `11px ${getComputedStyle(this.card).fontFamily}`, ticks: { show: false } };
    const line = { stroke: colour('--series'), width: 2, points: { show: false, size: 5, fill: colour('--series'), filter: lonePoints } };
    const tick = (time) => (range.granularity === 'DAY' || zone.isMidnight(time) ? zone.day(time) : zone.clock(time));
    return {
      width: 0,
      height: HEIGHT,
      ms: 1,
      padding: [8, 20, 0, 0],
      legend: { show: false },
      tzDate: (time) => uPlot.tzDate(new Date(time), zone.name),
      cursor: { y: false, drag: { x: false }, sync: { key: 'all' }, points: { size: 8 } },
      scales: {
        x: { range: (plot, low, high) => [low, high > low ? high : low + LENGTHS[range.granularity]] },
        y: { range: (plot, low, high) => [0, high > 0 ? high * 1.1 : 1] },
      },
      axes: [
        // No two ticks within one period.
        { ...axis, size: 24, gap: 6, grid: { show: false }, values: (plot, times) => times.map(tick), space: (plot, index, low, high, width) => Math.max(62, 0.9 * width * LENGTHS[range.granularity] / (high - low)) },
        { ...axis, size: 48, space: 34, grid: { stroke: colour('--line'), width: 1 }, values: (plot, values) => values.map(this.kind.short), ...this.kind.axis },
      ],
      series: [{}, { ...line, fill: () => `${colour('--series')()}1c` }, { ...line, width: 1.5, dash: [3, 4] }],
      hooks: { setCursor: [() => this.describe()] },
    };
  }

  show(periods, sums) {
    Object.assign(this, { periods, sums });
    const { of } = this.figure;
    const line = (isDrawn) => periods.map((period, index) => (period.sums && isDrawn(period, index) ? of(period.sums) : null));
    this.area.classList.remove('blank');
    // The line to a period that is not complete is dashed.
    this.plot.setData([
      periods.map(({ start }) => start),
      line((period) => period.isComplete),
      line((period, index) => !(periods[index + 1] ?? period).isComplete),
    ]);
    this.value.textContent = this.kind.long(of(sums));
    this.describe();
  }

  describe() {
    const period = this.periods?.[this.plot.cursor.idx];
    if (period) {
      const { zone, range } = this.view;
      const when = `${zone.day(period.start)} ${range.granularity === 'DAY' ? '' : zone.clock(period.start)}`.trim();
      this.note.textContent = `${when} · ${this.kind.long(period.sums && this.figure.of(period.sums))}`;
    } else if (this.sums) {
      this.note.textContent = this.figure.note(this.sums);
    }
  }

  step(event) {
    const times = this.plot.data[0];
    const move = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (move && times.length > 0) {
      const index = Math.min(times.length - 1, Math.max(0, (this.plot.cursor.idx ?? times.length) + move));
      this.note.setAttribute('aria-live', 'polite');
      this.plot.setCursor({ left: this.plot.valToPos(times[index], 'x'), top: 10 }, true, true);
      event.preventDefault();
    }
  }

  remove() {
    this.resizing.disconnect();
    this.plot.destroy();
    this.card.remove();
  }
}

/** A value between two gaps makes no line, so it gets a dot. */
function lonePoints(plot, series) {
  const values = plot.data[series];
  return [...values.keys()].filter((index) => values[index] !== null && (values[index - 1] ?? null) === null && (values[index + 1] ?? null) === null);
}

let charts = [];

export function newCharts(figures, view) {
  charts.forEach((chart) => chart.remove());
  charts = figures.map((figure) => new Chart(figure, view));
}

/** A period without rows is zero once the data have reached it, and until then has no sums. */
export function showSeries({ range, zone }, summed, { data, freshness_seconds: behind }) {
  const total = (rows) => Object.fromEntries(summed.map((name) => [name, rows.reduce((sum, row) => sum + row[name], 0)]));
  const reached = Date.now() - 1000 * behind;
  const rowsByStart = new Map(periodStarts(range, zone).map((start) => [start, []]));
  for (const row of data) {
    const start = Date.parse(row.window_start);
    rowsByStart.get(periodOf(start, range, zone))?.push(row);
    // Where retention has left one coarse period, the finer ones in it are not zeros.
    if (LENGTHS[row.resolution] > LENGTHS[range.granularity]) {
      [...rowsByStart.keys()]
        .filter((finer) => finer > Math.max(range.from, start) && finer < start + LENGTHS[row.resolution])
        .forEach((finer) => rowsByStart.delete(finer));
    }
  }
  const periods = [...rowsByStart].map(([start, rows], index, all) => ({
    start,
    sums: rows.length > 0 || start <= reached ? total(rows) : null,
    isComplete: (all[index + 1]?.[0] ?? range.to) <= reached,
  }));
  charts.forEach((chart) => chart.show(periods, total(data)));
}

export const repaint = () => charts.forEach((chart) => chart.plot.redraw());
