import { useEffect, useState } from 'preact/hooks';

export const PAGES = [
  'overview',
  'transfers',
  'shift',
  'alarms',
  'history',
  'trends',
  'readings',
  'health',
  'reports',
] as const;

export type Place = { page: (typeof PAGES)[number] } | { page: 'tank'; tank: string };

export const linkToTank = (id: string) => `#tank?id=${encodeURIComponent(id.toWellFormed())}`;

/** The ticket of a movement, or of all that moved in a plan's tanks while it ran. Times are ISO 8601. */
export function linkToTicket({ tank, start, end }: { tank: string | string[]; start: string; end?: string }): string {
  const choices = { kind: 'ticket', tank: [tank].flat().join('/'), from: start, ...(end && { to: end }) };
  return `#reports?${new URLSearchParams(choices)}`;
}

function currentPlace(): Place {
  const [name, query] = location.hash.slice(1).split('?');
  if (name === 'tank') return { page: 'tank', tank: new URLSearchParams(query).get('id') ?? '' };
  return { page: PAGES.find((page) => page === name) ?? 'overview' };
}

export function usePlace(): Place {
  const [place, setPlace] = useState(currentPlace);
  useEffect(() => {
    const follow = () => setPlace(currentPlace());
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);
  return place;
}
