import { useEffect, useState } from 'preact/hooks';

const currentQuery = () => Object.fromEntries(new URLSearchParams(location.hash.split('?')[1]));

/**
 * A page's choices, kept in its address, so that they outlast a reload and can be sent as a link. An empty value takes
 * one away. A change is no step in the browser's history, and moves neither the page nor the focus.
 */
export function useChoices<Name extends string>() {
  type Choices = Partial<Record<Name, string>>;
  const [choices, setChoices] = useState(currentQuery);
  useEffect(() => {
    const follow = () => setChoices(currentQuery());
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);

  function choose(changed: Choices): void {
    const kept = Object.entries({ ...currentQuery(), ...changed }).flatMap(([name, value]) =>
      value ? [[name, value]] : [],
    );
    const [page] = location.hash.split('?');
    history.replaceState(null, '', `${page || '#'}${kept.length > 0 ? `?${new URLSearchParams(kept)}` : ''}`);
    setChoices(currentQuery());
  }

  return [choices as Choices, choose] as const;
}
