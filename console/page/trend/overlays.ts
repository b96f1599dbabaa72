/** What is drawn on a chart beside its lines. */

import type uPlot from 'uplot';
import type { Graph } from './graphs.ts';
import type { Mark } from './marks.ts';

export const INK = { grid: '#d5d9dd', text: '#4d565f', doubt: '#8a4fa3', ground: '#f1f2f4', movement: '#7f93a522' };

function drawing({ ctx: pen, bbox }: uPlot, draw: (pen: CanvasRenderingContext2D, pixel: number) => void): void {
  pen.save();
  pen.beginPath();
  pen.rect(bbox.left, 0, bbox.width, bbox.top + bbox.height);
  pen.clip();
  Object.assign(pen, { strokeStyle: INK.text, fillStyle: INK.text, lineWidth: devicePixelRatio });
  pen.setLineDash([]);
  draw(pen, devicePixelRatio);
  pen.restore();
}

/** A movement is a shaded stretch, and an alarm a dotted line where it was raised. */
export function drawMarks(chart: uPlot, marks: Mark[]): void {
  const { top, height } = chart.bbox;
  drawing(chart, (pen, pixel) => {
    pen.fillStyle = INK.movement;
    pen.setLineDash([pixel, 3 * pixel]);
    for (const { alarm, start, end } of marks) {
      const left = chart.valToPos(start, 'x', true);
      if (alarm) pen.stroke(new Path2D(`M${Math.round(left)} ${top}v${height}`));
      else pen.fillRect(left, top, chart.valToPos(end, 'x', true) - left, height);
    }
  });
}

export function drawLimits(chart: uPlot, { scale, limits }: Graph): void {
  const { left, top, width, height } = chart.bbox;
  drawing(chart, (pen, pixel) => {
    Object.assign(pen, { textAlign: 'left', textBaseline: 'bottom', font: `${11 * pixel}px system-ui, sans-serif` });
    pen.setLineDash([6 * pixel, 4 * pixel]);
    let last = { y: Number.NEGATIVE_INFINITY, end: left };
    for (const { name, value } of limits.toSorted((one, other) => other.value - one.value)) {
      const y = Math.round(chart.valToPos(scale.scaled(value), 'y', true));
      if (y < top || y > top + height) continue;
      pen.stroke(new Path2D(`M${left} ${y}h${width}`));
      const label = `${name} ${scale.written(value)}`;
      // Beside the one above, where there is no room under it.
      const x = (y - last.y < 14 * pixel ? last.end : left) + 6 * pixel;
      pen.fillText(label, x, y - 2 * pixel);
      last = { y, end: x + pen.measureText(label).width };
    }
  });
}

/** Each line carries its number, at a place of its own so that lines that run together do not hide each other's. */
export function drawNumbers(chart: uPlot, { scale, lines }: Graph): void {
  if (lines.length < 2) return;
  drawing(chart, (pen, pixel) => {
    const font = `bold ${13 * pixel}px system-ui, sans-serif`;
    Object.assign(pen, { font, textAlign: 'center', textBaseline: 'middle', lineJoin: 'round' });
    Object.assign(pen, { strokeStyle: INK.ground, lineWidth: 7 * pixel });
    for (const [place, { number, colour, series }] of lines.entries()) {
      const valid = series.mean.flatMap((value, index) => (value === null ? [] : { value, index }));
      const point = valid[Math.floor((valid.length * (place + 1)) / (lines.length + 1))];
      if (!point) continue;
      const x = chart.valToPos(series.time[point.index] ?? 0, 'x', true);
      const y = chart.valToPos(scale.scaled(point.value), 'y', true);
      pen.fillStyle = colour;
      pen.strokeText(String(number), x, y);
      pen.fillText(String(number), x, y);
    }
  });
}
