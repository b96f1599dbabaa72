import { useEffect, useMemo, useState } from 'preact/hooks';

const currentQuery = () => new URLSearchParams(location.hash.split('?')[1]);

/**
 * A page's choices, kept in its address, so that they outlast a reload and can be sent as a link. An empty value takes
 * one away. A change is no step in the browser's history, and moves neither the page nor the focus.
 */
export function useAddress() {
  const [query, setQuery] = useState(currentQuery);
  useEffect(() => {
    const follow = () => setQuery(currentQuery());
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);

  function choose(changed: Record<string, string | string[] | undefined>): void {
    const next = currentQuery();
    for (const [name, values] of Object.entries(changed)) {
      next.delete(name);
      for (const value of [values].flat()) if (value) next.append(name, value);
    }
    const [page] = location.hash.split('?');
    history.replaceState(null, '', `${page || '#'}${next.size > 0 ? `?${next}` : ''}`);
    setQuery(next);
  }

  return [query, choose] as const;
}

/** The same for a page whose choices have one value each. */
export function useChoices<Name extends string>() {
  type Choices = Partial<Record<Name, string>>;
  const [query, choose] = useAddress();
  const choices = useMemo(() => Object.fromEntries(query) as Choices, [query]);
  return [choices, (changed: Choices) => choose(changed)] as const;
}
