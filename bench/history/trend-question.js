/** `node trend-question.js ROOT FILE QUESTION TANK` asks six times in a fresh process, and prints the times taken. */
import { existsSync } from 'node:fs';

const [root, file, question, tank] = process.argv.slice(2);
const load = (...paths) => import(paths.map((path) => `${root}dist/collector/${path}.js`).find(existsSync));
const { render } = await load('export/formats');
const { historySheet } = await load('export/history-sheets');
const { trendOf } = await load('reports/trend');
const { HistoryReader } = await load('storage/history/reader');
const { Zone } = await load('time/zone', 'zone');

const [from, to] = ['2025-01-01T00:00+03:00', '2026-01-01T00:00+03:00'];

// A hub has loaded the zone's rules by the time that it has read its site file.
new Zone('Europe/Moscow').offsetAt(0);

/** Each gives the bytes that are sent, and can tell whether they are whole. */
const QUESTIONS = {
  chart: {
    async ask(history, zone) {
      const quantities = ['level', 'temperature'];
      const subjects = quantities.map((quantity) => ({ tank, quantity, patience: 0 }));
      // An earlier version, which ROOT may hold, takes one tank and its quantities.
      const asked = { subjects, tank, quantities, patience: 0 };
      return JSON.stringify(await trendOf(history, { ...asked, from: Date.parse(from), to: Date.parse(to) }, zone));
    },
    isWhole: (answer) => String(JSON.parse(answer).series.map(({ time }) => time.length)) === '1460,1460',
  },
  export: {
    ask(history, zone) {
      const sheet = historySheet(history, { tank: [tank], quantity: ['level'], from, to, step: '1h' }, zone);
      return render(sheet, { format: 'jsonl', zone }).toArray();
    },
    isWhole: (answer) => answer.join('').split('\n').length - 1 === 8760,
  },
};

const { ask, isWhole } = QUESTIONS[question];
const times = [];
while (times.length < 6) {
  const start = performance.now();
  const history = new HistoryReader(file);
  const answer = await ask(history, new Zone('Europe/Moscow'));
  history.close();
  times.push(performance.now() - start);
  if (!isWhole(answer)) throw new Error('the trend is not whole');
}
console.log(JSON.stringify(times));
