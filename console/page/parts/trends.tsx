import { useState } from 'preact/hooks';
import type { TankInfo } from '../../api/views.ts';
import { useWords } from '../context.ts';
import { FIGURES, wordFor } from '../format.ts';
import { type Dates, linkToTrends } from '../trend/choice.ts';
import { TrendPanel } from '../trend/panel.tsx';

/** The level of one tank, and one more of its figures. */
export function Trends({ info }: { info: TankInfo }) {
  const words = useWords();
  const [dates, show] = useState<Dates>({ from: '15m' });
  const [second, setSecond] = useState('temperature');
  const choice = { tank: [info.id], quantity: ['level', second], reading: [] };
  return (
    <TrendPanel choice={choice} dates={dates} show={show} heading={<h2>{words.trends}</h2>} isOfTank>
      <select
        aria-label={words.secondTrend}
        value={second}
        onChange={({ currentTarget }) => setSecond(currentTarget.value)}
      >
        {FIGURES.filter((quantity) => quantity !== 'level').map((quantity) => (
          <option key={quantity} value={quantity}>
            {wordFor(words.figures, quantity)}
          </option>
        ))}
      </select>
      <a class="downloads" href={linkToTrends({ ...choice, ...dates })}>
        {words.trend.compare}
      </a>
    </TrendPanel>
  );
}
